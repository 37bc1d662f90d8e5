package dev.hawser.api.conn;

import java.math.BigInteger;
import java.net.InetAddress;
import java.net.UnknownHostException;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;

/** Tells globally reachable addresses from the special-purpose blocks of RFC 6890 and its updates. */
final class PublicAddresses {

    private static final List<Block> SPECIAL = blocks(
            "0.0.0.0/8",
            "10.0.0.0/8",
            "100.64.0.0/10",
            "127.0.0.0/8",
            "169.254.0.0/16",
            "172.16.0.0/12",
            "192.0.0.0/24",
            "192.0.2.0/24",
            "192.88.99.0/24",
            "192.168.0.0/16",
            "198.18.0.0/15",
            "198.51.100.0/24",
            "203.0.113.0/24",
            "224.0.0.0/3",
            "2001::/23",
            "2001:db8::/32",
            "3fff::/20");
    private static final Block GLOBAL_UNICAST = Block.parse("2000::/3");
    private static final Block NAT64 = Block.parse("64:ff9b::/96");
    private static final Block SIX_TO_FOUR = Block.parse("2002::/16");

    private PublicAddresses() {}

    static boolean contains(InetAddress address) {
        return contains(address.getAddress());
    }

    private static boolean contains(byte[] address) {
        if (NAT64.contains(address)) {
            return contains(Arrays.copyOfRange(address, 12, 16));
        }
        if (SIX_TO_FOUR.contains(address)) {
            return contains(Arrays.copyOfRange(address, 2, 6));
        }
        return (address.length == 4 || GLOBAL_UNICAST.contains(address))
                && SPECIAL.stream().noneMatch(block -> block.contains(address));
    }

    private static List<Block> blocks(String... notations) {
        return Stream.of(notations).map(Block::parse).toList();
    }

    private record Block(int bytes, int hostBits, BigInteger network) {

        static Block parse(String notation) {
            String[] parts = notation.split("/");
            try {
                byte[] address = InetAddress.getByName(parts[0]).getAddress();
                int hostBits = address.length * 8 - Integer.parseInt(parts[1]);
                return new Block(address.length, hostBits, new BigInteger(1, address).shiftRight(hostBits));
            } catch (UnknownHostException e) {
                throw new AssertionError(notation, e);
            }
        }

        boolean contains(byte[] address) {
            return address.length == bytes
                    && new BigInteger(1, address).shiftRight(hostBits).equals(network);
        }
    }
}
