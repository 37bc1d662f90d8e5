package dev.hawser.protocol.simulation;

/** What a simulated client has turned on. */
enum Protection {
    OFF,
    ON,
    /** The recommended set, against a server that rejects with 429 whatever the cause. */
    ALWAYS_429,
    /** The same with 503. */
    ALWAYS_503,
    /** The recommended set, where the calls that always fail have the same paths as the others. */
    PATHS_HIDDEN,
    /** The recommended set without its status retry, which shows how much of a loss is due to that. */
    WITHOUT_RETRIES;

    boolean retries() {
        return this != OFF && this != WITHOUT_RETRIES;
    }

    /** Returns whether a rejection with this status reaches the client as a 429. */
    boolean hearsOfRateLimit(int status) {
        return this == ALWAYS_429 || (status == 429 && this != ALWAYS_503);
    }
}
