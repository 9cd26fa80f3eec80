package org.segy.gateway.pool;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.nio.file.Path;
import java.util.HashSet;
import java.util.List;
import java.util.Random;
import java.util.Set;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.segy.gateway.policy.RefusedException;
import org.segy.gateway.store.NodeTable;
import org.segy.gateway.store.NodeTable.State;
import org.segy.gateway.store.Store;

/** The test gives each heartbeat, and moves the clock. */
class MembershipTest {
  private static final List<String> KMS = List.of("generation 1");

  private Store store;
  private long now;
  private Membership a;
  private Membership b;

  @BeforeEach
  void join(@TempDir Path directory) throws Exception {
    store = Store.open(directory.resolve("segy.db"));
    a = node("a", KMS);
    b = node("b", KMS);
    a.join();
    b.join();
    rounds(2, a, b);
  }

  @AfterEach
  void close() {
    store.close();
  }

  private Membership node(String name, List<String> kms) {
    return new Membership(store, name, kms, () -> now);
  }

  private void rounds(int count, Membership... beating) throws RefusedException {
    for (int i = 0; i < count; i++) {
      now += Membership.PULSE.toNanos();
      for (Membership node : beating) {
        node.beat(State.READY);
      }
    }
  }

  @Test
  void aSilentOwnerStopsBeforeAnotherBegins() throws Exception {
    assertThat(a.isOwner()).isTrue();
    rounds(Roll.TERM - 1, b);
    assertThat(a.isOwner()).isFalse();
    assertThat(b.isOwner()).isFalse();

    rounds(1, b);
    assertThat(b.isOwner()).isTrue();
    assertThat(store.read(b::liveRuns)).containsExactly(b.run());
    assertThat(a.wasLastOwner()).isTrue();

    rounds(1, a, b);
    assertThat(a.wasLastOwner()).isFalse();
    assertThat(store.read(b::liveRuns)).containsExactlyInAnyOrder(a.run(), b.run());
  }

  @Test
  void anOwnerThatIsNotReadyHandsOverOnlyToOneThatIs() throws Exception {
    b.beat(State.UNREADY);
    a.beat(State.UNREADY);
    assertThat(a.isOwner()).isTrue();

    b.beat(State.READY);
    a.beat(State.DRAINING);
    assertThat(a.wasLastOwner()).isFalse();
    b.beat(State.READY);
    assertThat(b.isOwner()).isTrue();
  }

  @Test
  void oneThatLeavesIsNotWaitedFor() throws Exception {
    a.close();
    b.beat(State.DRAINING);
    assertThat(b.isOwner()).isFalse();
    b.beat(State.UNREADY);
    assertThat(b.isOwner()).isTrue();
    assertThat(b.hasStandby()).isFalse();
  }

  @Test
  void afterAnOutageTheOwnerHasTimeToFindTheStoreAgain() throws Exception {
    Roll roll = Roll.EMPTY.after(store.read(NodeTable::all)).afterOutage();
    List<NodeTable.Row> still = store.read(NodeTable::all);
    for (int i = 1; i < Roll.GRACE + Roll.TERM; i++) {
      roll = roll.after(still);
    }
    assertThat(roll.owner(a.run(), still.get(1))).isEqualTo(a.run());
    assertThat(roll.after(still).owner(a.run(), still.get(1))).isEqualTo(b.run());
  }

  @Test
  void withoutTheStoreAnOwnerBeginsNothingAndEndsNothing() {
    store.close();
    assertThatThrownBy(() -> a.beat(State.READY)).isInstanceOf(RefusedException.class);
    assertThat(a.isOwner()).isFalse();
    assertThat(a.wasLastOwner()).isTrue();
  }

  @Test
  void aNameIsRefusedWhileItsHolderLivesAndFreeOnceItIsSilent() throws Exception {
    Membership twin = node("a", KMS);
    assertThat(twin.tryToJoin()).isFalse();
    rounds(1, a);
    assertThatThrownBy(twin::tryToJoin).hasMessageContaining("a is already running");

    Membership heir = node("a", KMS);
    for (int i = 0; i < Roll.TERM; i++) {
      assertThat(heir.tryToJoin()).isFalse();
    }
    assertThat(heir.tryToJoin()).isTrue();
    rounds(1, a, heir);
    assertThat(a.isMember()).isFalse();
    assertThat(a.wasLastOwner()).isFalse();
    assertThat(heir.isOwner()).isTrue();
  }

  @Test
  void aNodeMustShareAGenerationWithEveryOther() throws Exception {
    assertThat(node("c", List.of("generation 1", "generation 2")).tryToJoin()).isTrue();

    Membership ahead = node("d", List.of("generation 2"));
    assertThat(ahead.tryToJoin()).isFalse();
    rounds(1, a);
    assertThatThrownBy(ahead::tryToJoin)
        .hasMessageContainingAll("generation 2", "node a has generation 1");
  }

  @Test
  void whoeverStallsOrDrainsThereAreNeverTwoOwnersAndSoonOne() throws Exception {
    Membership c = node("c", KMS);
    c.join();
    List<Membership> all = List.of(a, b, c);
    Random random = new Random(33_180);
    Set<Membership> owners = new HashSet<>();
    for (int spell = 0; spell < 25; spell++) {
      List<Membership> awake = all.stream().filter(node -> random.nextInt(3) > 0).toList();
      for (int round = random.nextInt(2 * Roll.TERM); round > 0; round--) {
        now += Membership.PULSE.toNanos();
        for (Membership node : awake) {
          node.beat(
              random.nextInt(12) > 0
                  ? State.READY
                  : List.of(State.values()).get(random.nextInt(3)));
          assertThat(all)
              .filteredOn(Membership::isOwner)
              .hasSizeLessThan(2)
              .allSatisfy(owners::add);
        }
      }
    }
    assertThat(owners).hasSize(3);
    rounds(2, a, b, c);
    assertThat(all).filteredOn(Membership::isOwner).hasSize(1);
  }
}
