package dev.weir.common.ring.internal;

import static org.assertj.core.api.Assertions.assertThat;

import dev.weir.common.ring.SlotSet;
import dev.weir.common.ring.Slots;
import java.util.Set;
import org.junit.jupiter.api.Test;

class PlacementTest {
  @Test
  void everySlotHasOnePresentOwnerAndTheirSharesAreEven() {
    Placement placement = new Placement(12, Set.of(0, 3, 4, 11));
    SlotSet seen = SlotSet.NONE;
    for (int index = 0; index < 12; index++) {
      SlotSet share = placement.slotsOf(index);
      assertThat(share.intersects(seen)).isFalse();
      seen = seen.or(share);
      if (placement.absent().contains(index)) {
        assertThat(share.size()).isZero();
      } else {
        assertThat(share.size() * 8.0 / Slots.COUNT).isBetween(0.97, 1.03);
      }
    }
    assertThat(seen).isEqualTo(SlotSet.ALL);
  }

  @Test
  void aFurtherAbsenceMovesOnlyThatMembersSlots() {
    Placement one = new Placement(5, Set.of(1));
    Placement two = new Placement(5, Set.of(1, 3));
    for (int index : new int[] {0, 2, 4}) {
      assertThat(one.slotsOf(index).containsAll(SlotSet.ownedBy(index, 5))).isTrue();
      assertThat(two.slotsOf(index).containsAll(one.slotsOf(index))).isTrue();
    }
  }

  @Test
  void membersBeyondTheRingDoNotCount() {
    assertThat(new Placement(3, Set.of(3, 7))).isEqualTo(Placement.whole(3));
    assertThat(new Placement(5, Set.of(1, 7)).present()).isEqualTo(4);
    assertThat(new Placement(5, Set.of(1, 7)).rankOf(4)).isEqualTo(3);
  }
}
