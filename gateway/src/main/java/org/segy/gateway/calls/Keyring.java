package org.segy.gateway.calls;

import java.time.Clock;
import org.segy.gateway.keys.KeyOpener;
import org.segy.gateway.keys.KeyWrapper;
import org.segy.gateway.keys.PseudoKms;

/** What calls need in order to open and make I_MESSAGEs. */
public record Keyring(PseudoKms kms, KeyOpener opener, KeyWrapper wrapper, Clock clock) {}
