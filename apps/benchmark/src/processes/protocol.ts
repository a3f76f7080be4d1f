export type PlatformName = 'express' | 'fastify';

/** What a server says about itself when asked. */
export interface Vitals {
  readonly cpuMicroseconds: number;
  /** After a full garbage collection, if that was asked for. */
  readonly heapBytes: number;
  /** The kinds of what keeps the process alive, such as sockets and timers. */
  readonly handles: readonly string[];
}

export type Question = 'vitals' | 'vitals after gc';
