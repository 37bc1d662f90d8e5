/** The soak. Start at {@link dev.hawser.stress.Soak}. */
@NullMarked
package dev.hawser.stress;

import org.jspecify.annotations.NullMarked;
