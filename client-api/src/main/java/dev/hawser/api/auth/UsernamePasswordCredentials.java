package dev.hawser.api.auth;

import static java.util.Objects.requireNonNull;

import java.security.Principal;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** A user name and a password, for Basic, Digest and SOCKS. Immutable. */
public final class UsernamePasswordCredentials implements Credentials {

    private record User(String name) implements Principal {
        @Override
        public String getName() {
            return name;
        }
    }

    private final User user;
    private final char[] password;

    /** Copies the password, so the caller may wipe its own array. */
    public UsernamePasswordCredentials(String userName, char[] password) {
        this.user = new User(requireNonNull(userName, "userName"));
        this.password = requireNonNull(password, "password").clone();
    }

    /** Takes the password as text. */
    public UsernamePasswordCredentials(String userName, String password) {
        this(userName, requireNonNull(password, "password").toCharArray());
    }

    /** Returns the user name. */
    public String getUserName() {
        return user.name();
    }

    /** Returns a copy of the password. */
    public char[] getPassword() {
        return password.clone();
    }

    @Override
    public Principal getUserPrincipal() {
        return user;
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof UsernamePasswordCredentials that
                && user.equals(that.user)
                && Arrays.equals(password, that.password);
    }

    @Override
    public int hashCode() {
        return user.hashCode();
    }

    /** Shows neither part, since many services take their key as the user name. */
    @Override
    public String toString() {
        return "UsernamePasswordCredentials";
    }
}
