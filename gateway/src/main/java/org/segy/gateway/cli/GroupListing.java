package org.segy.gateway.cli;

import io.vertx.core.json.JsonArray;
import io.vertx.core.json.JsonObject;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import org.segy.gateway.groups.GroupRules;
import org.segy.gateway.groups.GroupStatus;

/** What {@code segy groups} prints. */
final class GroupListing {
  private GroupListing() {}

  static String text(List<GroupStatus> groups) {
    StringBuilder text = new StringBuilder();
    for (GroupStatus group : groups) {
      text.append(group.rules().id())
          .append(": ")
          .append(String.join(", ", facts(group.rules())))
          .append('\n');
      for (GroupStatus.Key key : group.keys()) {
        text.append(
            "  %-4s %s  %-7s  from %s  %-26s  %s\n"
                .formatted(
                    key.id().type(),
                    key.id(),
                    key.state().label(),
                    key.activation(),
                    key.expiry().map(end -> "until " + end).orElse("with no expiry"),
                    key.side()));
      }
      text.append(group.keys().isEmpty() ? "  no keys\n" : "");
    }
    return text.toString();
  }

  private static List<String> facts(GroupRules group) {
    List<String> facts = new ArrayList<>(List.of("homed on " + group.home()));
    if (group.lacksDocument()) {
      facts.add("waiting for its document");
    } else {
      facts.add(group.isDisabled() ? "disabled" : type(group));
    }
    group.regroupedInto().ifPresent(temporary -> facts.add("regrouped into " + temporary));
    if (!group.constituents().isEmpty()) {
      facts.add("made of " + String.join(" and ", group.constituents()));
    }
    return facts;
  }

  static String json(List<GroupStatus> groups) {
    return new JsonArray(groups.stream().map(GroupListing::json).toList()).encodePrettily() + "\n";
  }

  private static JsonObject json(GroupStatus group) {
    GroupRules rules = group.rules();
    return new JsonObject()
        .put("group", rules.id())
        .put("home", rules.home().name())
        .put("type", type(rules))
        .put("disabled", rules.isDisabled())
        .put("regrouped_into", rules.regroupedInto().orElse(null))
        .put("constituents", rules.constituents())
        .put("keys", group.keys().stream().map(GroupListing::json).toList());
  }

  private static JsonObject json(GroupStatus.Key key) {
    return new JsonObject()
        .put("key_type", key.id().type().name())
        .put("key_id", key.id().toString())
        .put("state", key.state().label())
        .put("activation", key.activation().toString())
        .put("expiry", key.expiry().map(Instant::toString).orElse(null))
        .put("made_for", key.side().madeFor().orElse(null));
  }

  private static String type(GroupRules group) {
    return group.isPreArranged() ? "pre-arranged" : "chat";
  }
}
