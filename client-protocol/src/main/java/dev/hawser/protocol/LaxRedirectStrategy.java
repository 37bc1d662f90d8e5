package dev.hawser.protocol;

/** Follows redirects for every method. After 307 and 308 that sends a POST's body again, to the new URL. Immutable. */
public class LaxRedirectStrategy extends DefaultRedirectStrategy {

    /** A shared instance. */
    public static final LaxRedirectStrategy INSTANCE = new LaxRedirectStrategy();

    /** Creates a strategy; needed only by subclasses. */
    public LaxRedirectStrategy() {}

    @Override
    protected boolean isRedirectable(String method) {
        return true;
    }
}
