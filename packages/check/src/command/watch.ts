import { statSync } from 'node:fs';
import { sep } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { stampOf } from '#core';
import type { Session } from '../checking/session.js';
import { readConfiguration } from '../project/project.js';
import { isVendored } from '../templates/template.js';

const INTERVAL_MS = 150;
/** Listing the project's files is slower than looking at the known ones, so it is done less often. */
const TURNS_PER_LISTING = 7;

/**
 * Calls `check` now and after each change, until the signal aborts. It polls, which works alike on every system, in
 * containers, and with editors that replace a file.
 */
export async function watch(session: Session, project: string, check: () => void, signal?: AbortSignal): Promise<void> {
  const stampsOf = (files: readonly string[]): Map<string, string> =>
    new Map(files.map((path) => [path, stampOf({ kind: 'file', path })]));
  const templateStamps = (): Map<string, string> => {
    const { templateFolders, templates } = session.inputs;
    const folders = [...new Set(templateFolders)].filter((path) => !isVendored(path + sep));
    const listings = folders.map((path): [string, string] => [path, stampOf({ kind: 'names', path, suffix: '' })]);
    return new Map([...listings, ...stampsOf(templates)]);
  };
  let listing = listingOf(project);
  let sources = new Map<string, string>();
  let templates = new Map<string, string>();
  const checkAndStamp = (): void => {
    const started = Date.now();
    check();
    // A file that changed during the check may have been read before that, so it counts as changed again.
    const withoutRecent = (stamps: Map<string, string>): Map<string, string> =>
      new Map([...stamps].map(([path, stamp]) => [path, changedSince(path, started) ? '' : stamp]));
    [sources, templates] = [withoutRecent(stampsOf(session.inputs.sources)), withoutRecent(templateStamps())];
  };

  checkAndStamp();
  for (let turn = 1; !signal?.aborted; turn++) {
    await sleep(INTERVAL_MS);
    const newListing = turn % TURNS_PER_LISTING === 0 ? listingOf(project) : listing;
    const isProgramChanged = newListing !== listing || differ(sources, stampsOf(session.inputs.sources));
    listing = newListing;
    if (isProgramChanged) session.forgetProgram();
    if (isProgramChanged || differ(templates, templateStamps())) checkAndStamp();
  }
}

/**
 * A text that changes whenever the watched file or folder does. Polling it needs no watcher that would have to be
 * closed.
 */
function listingOf(project: string): string {
  try {
    const { options, rootNames } = readConfiguration(project);
    return JSON.stringify([options, rootNames]);
  } catch (error) {
    return String(error);
  }
}

function changedSince(path: string, time: number): boolean {
  const changed = statSync(path, { throwIfNoEntry: false })?.ctimeMs ?? 0;
  return changed >= time && changed <= Date.now() + 1;
}

function differ(before: ReadonlyMap<string, string>, now: ReadonlyMap<string, string>): boolean {
  return before.size !== now.size || [...now].some(([path, stamp]) => before.get(path) !== stamp);
}
