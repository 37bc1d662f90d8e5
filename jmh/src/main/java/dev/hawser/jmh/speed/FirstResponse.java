package dev.hawser.jmh.speed;

/** A whole program that makes one request, and prints the length of the response as soon as it has it. */
public final class FirstResponse {

    private FirstResponse() {}

    /** Takes the library and the URL. */
    public static void main(String[] args) throws Exception {
        try (Client client = Library.valueOf(args[0]).open(Workloads.CONNECTIONS)) {
            System.out.println(client.get(args[1], new byte[Workload.BUFFER]));
        }
    }
}
