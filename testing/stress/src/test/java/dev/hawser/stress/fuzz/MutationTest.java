package dev.hawser.stress.fuzz;

import java.io.ByteArrayOutputStream;
import java.util.HexFormat;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** The fuzzer's oracles on seeded mutations, which need no Jazzer. */
class MutationTest {
    @ParameterizedTest
    @EnumSource
    void theOracleHolds(Target target) {
        var random = new Random(1);
        List<byte[]> seeds = target.seeds();
        seeds.forEach(target::check);
        for (int i = 0; i < 500; i++) {
            byte[] input = seeds.get(random.nextInt(seeds.size()));
            for (int edits = 1 + random.nextInt(3); edits > 0; edits--) {
                input = splice(input, seeds.get(random.nextInt(seeds.size())), random);
            }
            try {
                target.check(input);
            } catch (RuntimeException | AssertionError e) {
                throw new AssertionError("Failed on the bytes " + HexFormat.of().formatHex(input), e);
            }
        }
    }

    /** Replaces a few bytes with a random one or with a piece of another input. */
    private static byte[] splice(byte[] input, byte[] donor, Random random) {
        int from = random.nextInt(input.length + 1);
        int to = Math.min(input.length, from + random.nextInt(3));
        var out = new ByteArrayOutputStream();
        out.write(input, 0, from);
        if (random.nextInt(4) == 0) {
            out.write(random.nextInt(256));
        } else {
            int start = random.nextInt(donor.length);
            out.write(donor, start, Math.min(donor.length - start, random.nextInt(4)));
        }
        out.write(input, to, input.length - to);
        return out.toByteArray();
    }
}
