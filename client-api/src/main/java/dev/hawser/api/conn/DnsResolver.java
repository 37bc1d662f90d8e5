package dev.hawser.api.conn;

import java.net.InetAddress;
import java.net.UnknownHostException;

/** Finds the addresses of a host. It may block, is called on a thread of its own, and must be thread-safe. */
@FunctionalInterface
public interface DnsResolver {

    /** The JVM's resolver, with its cache. */
    DnsResolver SYSTEM = InetAddress::getAllByName;

    /** Returns the addresses to try, best first. The host is in ASCII and lower case. */
    InetAddress[] resolve(String host) throws UnknownHostException;
}
