package dev.hawser.stress;

/** What the soak must never see. */
enum Violation {
    /** A caller got a status, header or bytes that were not sent in answer to its request. */
    CROSSED_REPLY,
    /** A reply ended early without an exception, or a wrong request body looked whole to the server. */
    PARTIAL_BODY,
    /** The server received one POST in full twice. */
    DUPLICATED_POST,
    /** A lease or a waiter outlived the calls, or the client logged a warning, as it does on reclaiming one. */
    LEAKED_LEASE,
    /** A socket or selector outlived the client. */
    LEAKED_DESCRIPTOR,
    /** A thread outlived the client. */
    LEAKED_THREAD,
    /** A call outlived its call timeout by more than the slack, or never ended. */
    OVERDUE_CALL,
    /** A call threw what its own faults do not explain, or not the type that is promised for them. */
    UNPROMISED_EXCEPTION,
    /** A call cleared its thread's interrupt. */
    LOST_INTERRUPT
}
