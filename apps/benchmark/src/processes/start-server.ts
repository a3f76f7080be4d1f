import { fork } from 'node:child_process';
import { once } from 'node:events';
import type { Question, Vitals } from './protocol.js';

export interface ServerProcess {
  readonly port: number;
  ask(question: Question): Promise<Vitals>;
  stop(): Promise<unknown>;
}

/** Runs a script that calls `serve` in a process of its own, in production mode. */
export async function startServer(script: URL, config: object): Promise<ServerProcess> {
  const child = fork(script, [JSON.stringify(config)], {
    env: { ...process.env, NODE_ENV: 'production' },
    execArgv: ['--expose-gc'],
  });
  const exited = once(child, 'exit');
  const answer = async <T>(): Promise<T> => {
    const died = exited.then(() => Promise.reject(new Error(`The server ${JSON.stringify(config)} has exited.`)));
    return (await Promise.race([once(child, 'message'), died]))[0] as T;
  };
  return {
    port: await answer<number>(),
    ask(question) {
      child.send(question);
      return answer<Vitals>();
    },
    stop() {
      if (child.connected) child.disconnect();
      return exited;
    },
  };
}

export const megabytes = (bytes: number): string => `${(bytes / 2 ** 20).toFixed(1)} MiB`;
