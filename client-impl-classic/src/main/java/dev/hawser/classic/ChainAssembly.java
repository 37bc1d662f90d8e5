package dev.hawser.classic;

import static java.util.Objects.requireNonNull;

import dev.hawser.api.conn.HttpClientConnectionManager;
import dev.hawser.api.exec.ClientExecChain;
import dev.hawser.classic.exec.MainClientExec;
import dev.hawser.classic.exec.ProtocolExec;
import dev.hawser.classic.exec.RedirectExec;
import dev.hawser.classic.internal.ResilienceStages;
import dev.hawser.protocol.internal.ClientParts;
import dev.hawser.protocol.internal.ClientSettings;
import dev.hawser.protocol.internal.Conflicts;
import dev.hawser.protocol.internal.resilience.Resilience;
import dev.hawser.routing.HttpRoute;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;
import org.apache.hc.core5.http.impl.io.HttpRequestExecutor;
import org.apache.hc.core5.pool.ConnPoolControl;
import org.jspecify.annotations.Nullable;

/** Puts a client's exec chain together, from the standard stages and the user's. */
final class ChainAssembly {

    private final Map<ChainStage, UnaryOperator<ClientExecChain>> replacements = new HashMap<>();
    private final List<Insertion> insertions = new ArrayList<>();

    @Nullable
    HttpRequestExecutor requestExecutor;

    private record Insertion(ChainStage stage, UnaryOperator<ClientExecChain> factory) {}

    void replace(ChainStage stage, UnaryOperator<ClientExecChain> factory) {
        replacements.put(stage, factory);
    }

    void addBefore(ChainStage stage, UnaryOperator<ClientExecChain> factory) {
        // The chain is built from its far end, so the last to be added is the first to be made.
        insertions.add(0, new Insertion(stage, factory));
    }

    ClientExecChain assemble(ClientSettings settings, ClientParts parts, HttpClientConnectionManager manager) {
        boolean ownRetry = replacements.containsKey(ChainStage.RETRY);
        Conflicts.refuse(
                ownRetry && settings.resilience.retriesDisabled, "replaceExec(RETRY)", "disableAutomaticRetries");
        Conflicts.refuse(ownRetry && settings.resilience.retryHandler != null, "replaceExec(RETRY)", "setRetryHandler");
        Conflicts.refuse(
                replacements.containsKey(ChainStage.REDIRECT) && settings.redirectsDisabled,
                "replaceExec(REDIRECT)",
                "disableRedirectHandling");
        Resilience resilience = Resilience.of(
                settings.resilience,
                limitsOf(manager),
                settings.clock,
                parts.observers().sharedListener());

        ClientExecChain chain =
                new MainClientExec(manager, requestExecutor, !ownRetry && resilience.replaysOnStaleConnection());
        ChainStage[] stages = ChainStage.values();
        for (int i = stages.length - 1; i >= 0; i--) {
            ChainStage stage = stages[i];
            UnaryOperator<ClientExecChain> replacement = replacements.get(stage);
            chain = replacement != null ? make(replacement, chain, stage) : standard(stage, chain, parts, resilience);
            for (Insertion insertion : insertions) {
                if (insertion.stage == stage) {
                    chain = make(insertion.factory, chain, stage);
                }
            }
        }
        return chain;
    }

    private static ClientExecChain standard(
            ChainStage stage, ClientExecChain next, ClientParts parts, Resilience resilience) {
        return switch (stage) {
            case REDIRECT -> parts.redirects() == null ? next : new RedirectExec(next);
            case SERVICE_UNAVAILABLE_RETRY -> ResilienceStages.statusRetry(next, resilience);
            case RETRY -> ResilienceStages.retry(next, resilience);
            case BACKOFF -> ResilienceStages.backoff(next, resilience);
            case PROTOCOL -> new ProtocolExec(next);
            case MAIN -> next;
        };
    }

    private static ClientExecChain make(
            UnaryOperator<ClientExecChain> factory, ClientExecChain next, ChainStage stage) {
        return requireNonNull(factory.apply(next), () -> "The factory of an executor at " + stage + " returned null");
    }

    @SuppressWarnings("unchecked") // a manager's pool can be keyed by nothing but routes
    private static @Nullable ConnPoolControl<HttpRoute> limitsOf(HttpClientConnectionManager manager) {
        return manager instanceof ConnPoolControl<?> control ? (ConnPoolControl<HttpRoute>) control : null;
    }
}
