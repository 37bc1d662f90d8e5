package dev.hawser.protocol.internal;

/** Refuses builder settings that contradict each other. */
public final class Conflicts {

    private Conflicts() {}

    /** Throws, naming both setters, if there is a contradiction. */
    public static void refuse(boolean contradiction, String one, String other) {
        if (contradiction) {
            throw new IllegalStateException(one + " contradicts " + other + ": remove one of them");
        }
    }
}
