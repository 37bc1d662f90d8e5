import org.jspecify.annotations.NullMarked;

/** Redirects, authentication, cookies, codings and settings that both clients share. */
@NullMarked
module dev.hawser.protocol {
    requires static transitive org.jspecify;
    requires transitive dev.hawser.api;
    requires transitive dev.hawser.backoff;
    requires transitive dev.hawser.retry;
    requires org.apache.commons.logging;
}
