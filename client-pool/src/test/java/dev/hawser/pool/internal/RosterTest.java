package dev.hawser.pool.internal;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class RosterTest {

    private final Roster<Object> roster = new Roster<>();
    private final int bench = Roster.bench();

    @Test
    void holdsMoreMembersThanABenchHasSeats() {
        List<Object> members = join(100);

        for (int gone = 0; gone < members.size(); gone++) {
            assertThat(roster.isEmpty()).isFalse();
            assertThat(present()).containsExactlyInAnyOrderElementsOf(members.subList(gone, members.size()));
            assertThat(roster.remove(members.get(gone), bench)).isTrue();
        }

        assertThat(roster.isEmpty()).isTrue();
    }

    @Test
    void aSecondRemovalSparesWhoeverHasTheSeatNow() {
        Object first = join(1).get(0);
        roster.remove(first, bench);
        List<Object> next = join(1);

        assertThat(roster.remove(first, bench)).isFalse();
        assertThat(present()).isEqualTo(next);
    }

    @Test
    void ofTwoThreadsThatRemoveAMemberOneSucceeds() {
        for (int round = 0; round < 200; round++) {
            List<Object> members = join(6);

            CompletableFuture<Long> other = CompletableFuture.supplyAsync(() -> removeAll(members));

            assertThat(removeAll(members) + other.join()).isEqualTo(members.size());
        }
    }

    private List<Object> join(int count) {
        List<Object> members = Stream.generate(Object::new).limit(count).toList();
        members.forEach(member -> roster.add(member, bench));
        return members;
    }

    private long removeAll(List<Object> members) {
        return members.stream().filter(member -> roster.remove(member, bench)).count();
    }

    private List<Object> present() {
        var members = new ArrayList<Object>();
        roster.forEach(members::add);
        return members;
    }
}
