import org.jspecify.annotations.NullMarked;

/** What callers and extenders compile against. */
@NullMarked
module dev.hawser.api {
    requires static transitive org.jspecify;
    requires transitive dev.hawser.routing;

    exports dev.hawser.api;
}
