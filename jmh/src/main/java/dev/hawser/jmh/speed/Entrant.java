package dev.hawser.jmh.speed;

/**
 * One side of a comparison.
 *
 * @param size how many routes, cookies or threads it has in a row that varies them, and otherwise zero
 */
record Entrant(Library library, int size) {}
