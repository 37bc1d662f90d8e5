import org.jspecify.annotations.NullMarked;

/** Routes, route planners and the route director. */
@NullMarked
module dev.hawser.routing {
    requires static transitive org.jspecify;
    requires transitive org.apache.httpcomponents.core5.httpcore5;
}
