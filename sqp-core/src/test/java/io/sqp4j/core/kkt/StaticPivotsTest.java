package io.sqp4j.core.kkt;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class StaticPivotsTest {
    private final StaticPivots pivots = new StaticPivots();

    @Test
    void aFloorThatServesIsKept() {
        double first = pivots.next();
        pivots.noteFailure();
        double second = pivots.next();
        pivots.noteSuccess();
        assertThat(second).isGreaterThan(first).isEqualTo(pivots.next());
    }

    @Test
    void afterBothFloorsFailThePivotsAreSearchedForLongerEachTime() {
        assertThat(searchesAfterTwoFailures()).isEqualTo(2);
        assertThat(searchesAfterTwoFailures()).isEqualTo(4);
        pivots.reset();
        assertThat(searchesAfterTwoFailures()).isEqualTo(2);
    }

    private int searchesAfterTwoFailures() {
        pivots.noteFailure();
        pivots.noteFailure();
        int searches = 0;
        while (pivots.next() == 0) {
            searches++;
        }
        return searches;
    }

    @Test
    void auditsGrowRarerUntilOneFails() {
        int first = surplusesUntilAudit();
        pivots.noteAudit(true);
        assertThat(surplusesUntilAudit()).isGreaterThan(first);
        pivots.noteAudit(false);
        assertThat(surplusesUntilAudit()).isOne();
    }

    private int surplusesUntilAudit() {
        int surpluses = 1;
        while (!pivots.isDueForAudit()) {
            surpluses++;
        }
        return surpluses;
    }
}
