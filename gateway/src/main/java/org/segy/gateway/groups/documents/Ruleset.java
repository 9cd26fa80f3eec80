package org.segy.gateway.groups.documents;

import java.util.ArrayList;
import java.util.EnumSet;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.function.Predicate;
import org.segy.gateway.policy.IdentityMap;
import org.segy.gateway.policy.RefusedException;
import org.segy.kms.text.Xml;
import org.w3c.dom.Element;

/** A group's authorisation rules (RFC 4745): a member may do what any matching rule allows. */
final class Ruleset {
  private record Rule(Predicate<String> applies, Set<Action> allowed) {}

  private final List<Rule> rules = new ArrayList<>();

  /** Servers leave these out of documents whose members all take part in calls. */
  private final Set<Action> unmentioned = EnumSet.of(Action.START, Action.JOIN);

  Ruleset(Element listService, IdentityMap naming) throws RefusedException {
    for (Element ruleset : Elements.all(listService, "ruleset")) {
      for (Element rule : Elements.all(ruleset, "rule")) {
        rules.add(new Rule(conditions(rule, naming), actions(rule)));
      }
    }
  }

  boolean allows(String member, Action action) {
    return unmentioned.contains(action)
        || rules.stream()
            .anyMatch(rule -> rule.allowed().contains(action) && rule.applies().test(member));
  }

  private Set<Action> actions(Element rule) throws RefusedException {
    Set<Action> allowed = EnumSet.noneOf(Action.class);
    for (Element actions : Elements.all(rule, "actions")) {
      for (Action action : Action.values()) {
        for (Element element : Elements.all(actions, action.element)) {
          unmentioned.remove(action);
          if (grants(element)) {
            allowed.add(action);
          }
        }
      }
    }
    return allowed;
  }

  /** OMA's first schema has words for {@code join-handling}, where later ones have a boolean. */
  private static boolean grants(Element action) throws RefusedException {
    String word = action.getTextContent().strip();
    return word.equals("allow") || (!word.equals("block") && Elements.bool(action));
  }

  private static Predicate<String> conditions(Element rule, IdentityMap naming)
      throws RefusedException {
    List<Predicate<String>> all = new ArrayList<>();
    for (Element conditions : Elements.all(rule, "conditions")) {
      for (Element condition : Xml.children(conditions)) {
        all.add(
            switch (Elements.name(condition)) {
              case "is-list-member" -> member -> true;
              case "identity" -> identity(condition, naming);
              default -> member -> false; // RFC 4745 7: an unknown condition never holds.
            });
      }
    }
    return member -> all.stream().allMatch(condition -> condition.test(member));
  }

  private static Predicate<String> identity(Element identity, IdentityMap naming)
      throws RefusedException {
    Set<String> named = new HashSet<>();
    for (Element one : Elements.all(identity, "one")) {
      named.add(Elements.uri(one, "id"));
    }
    List<Predicate<String>> domains =
        Elements.all(identity, "many").stream().map(Ruleset::many).toList();
    return member -> {
      String name = naming.toPeer(member);
      return named.contains(name) || domains.stream().anyMatch(many -> many.test(name));
    };
  }

  private static Predicate<String> many(Element many) {
    String domain = domain(many);
    Set<String> excepted = new HashSet<>();
    for (Element except : Elements.all(many, "except")) {
      excepted.add(except.hasAttribute("id") ? except.getAttribute("id").strip() : domain(except));
    }
    return name -> {
      String own = name.substring(name.indexOf('@') + 1).toLowerCase(Locale.ROOT);
      return (domain.isEmpty() || domain.equals(own))
          && !excepted.contains(own)
          && !excepted.contains(name);
    };
  }

  private static String domain(Element element) {
    return element.getAttribute("domain").strip().toLowerCase(Locale.ROOT);
  }
}
