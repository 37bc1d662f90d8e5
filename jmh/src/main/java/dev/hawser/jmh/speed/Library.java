package dev.hawser.jmh.speed;

/** Who is measured. */
enum Library {
    HAWSER("Hawser"),
    HTTPCLIENT5("httpclient5"),
    HTTPCLIENT4("httpclient 4.5"),
    OKHTTP("OkHttp"),
    JDK("JDK"),
    /** The floor with the one check that no client can skip and still be safe from stale connections. */
    PROBED("raw, probed"),
    FLOOR("raw socket");

    final String label;

    Library(String label) {
        this.label = label;
    }

    boolean isPeer() {
        return this != HAWSER && !isRaw();
    }

    boolean isRaw() {
        return this == PROBED || this == FLOOR;
    }

    /** Returns a client with a pool of this size, the common read timeout and otherwise its defaults. */
    Client open(int connections) {
        return switch (this) {
            case HAWSER -> HawserClient.overSockets(connections);
            case HTTPCLIENT5 -> Httpclient5Client.overSockets(connections);
            case HTTPCLIENT4 -> Httpclient4Client.overSockets(connections);
            case OKHTTP -> new OkClient(connections);
            case JDK -> new JdkClient();
            case PROBED, FLOOR -> new RawClient(this == PROBED);
        };
    }
}
