package org.segy.gateway.rewrap;

import java.util.List;
import java.util.Map;
import org.segy.gateway.groups.documents.GktpDocument;
import org.segy.gateway.policy.RefusedException;

/**
 * The keys of a GKTP document that have crossed, and those that have not. There is at least one.
 *
 * @param documents by recipient, in the order asked for
 * @param refusals each names its element
 */
public record RewrappedDocument(
    Map<String, GktpDocument> documents, List<RefusedException> refusals) {}
