package dev.hawser.protocol.internal;

/** Refuses builder settings that contradict each other. */
public final class Conflicts {

    private Conflicts() {}

    /** Throws, naming both setters, if {@code second} was called although {@code first} leaves it without effect. */
    public static void refuse(boolean hasFirst, String first, boolean hasSecond, String second) {
        if (hasFirst && hasSecond) {
            throw new IllegalStateException(second + " has no effect beside " + first + ": remove one of them");
        }
    }
}
