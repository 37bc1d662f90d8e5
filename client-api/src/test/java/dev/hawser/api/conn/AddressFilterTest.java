package dev.hawser.api.conn;

import static org.assertj.core.api.Assertions.assertThat;

import java.net.InetAddress;
import java.net.UnknownHostException;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Only classifies addresses: nothing here opens a socket. */
class AddressFilterTest {

    @ParameterizedTest
    @ValueSource(
            strings = {
                "0.0.0.0",
                "10.255.0.1",
                "100.64.0.1",
                "127.1.2.3",
                "169.254.0.1",
                "172.31.255.255",
                "192.168.0.1",
                "198.19.0.1",
                "203.0.113.1",
                "224.0.0.1",
                "255.255.255.255",
                "::",
                "::1",
                "::127.0.0.1",
                "::ffff:10.0.0.1",
                "fc00::1",
                "fe80::1",
                "ff02::1",
                "2001::1",
                "2001:db8::1",
                "64:ff9b::7f00:1",
                "64:ff9b:1::1",
                "2002:a00:1::"
            })
    void refusesSpecialAddresses(String literal) throws UnknownHostException {
        assertThat(AddressFilter.publicAddressesOnly().permits(InetAddress.getByName(literal)))
                .isFalse();
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "9.255.255.255",
                "100.128.0.0",
                "172.32.0.0",
                "223.255.255.255",
                "2001:200::1",
                "64:ff9b::b00:1",
                "2002:b00:1::"
            })
    void permitsTheirNeighbours(String literal) throws UnknownHostException {
        assertThat(AddressFilter.publicAddressesOnly().permits(InetAddress.getByName(literal)))
                .isTrue();
    }
}
