package org.segy.gateway.groups.documents;

/** What a group document's rules can allow a member. */
public enum Action {
  START("allow-initiate-conference"),
  JOIN("join-handling"),
  EMERGENCY_CALL("allow-MCPTT-emergency-call"),
  IMMINENT_PERIL_CALL("allow-imminent-peril-call"),
  EMERGENCY_ALERT("allow-MCPTT-emergency-alert");

  final String element;

  Action(String element) {
    this.element = element;
  }
}
