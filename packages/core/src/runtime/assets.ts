import type { IncomingMessage, ServerResponse } from 'node:http';
import type { RenderTrace } from '../engines/render-trace.js';
import type { RequestLocation } from '../urls/request-location.js';

/** The module's option `assets`. A relative folder starts at the working directory. */
export interface AssetOptions {
  /** The folder of files for the browser. Everything in it is public, except dotfiles. @default 'public' */
  readonly root?: string;
  /** More folders, each under a name: with `{ htmx: 'node_modules/htmx.org/dist' }`, `asset('htmx/htmx.js')`. */
  readonly mounts?: Readonly<Record<string, string>>;
  /** Where assets are served, below the context path. @default '/assets' */
  readonly path?: string;
  /** A CDN's origin, which goes before every asset's URL. @default none */
  readonly origin?: string;
  /** Serves a Vite build, and lets `vite(entry)` write its tags. */
  readonly vite?: {
    /** Vite's `build.outDir`. The build needs `build.manifest: true`. */
    readonly outDir: string;
    /** The URL of Vite's dev server, to which the tags then point. Production ignores it, with a warning. */
    readonly devServer?: string;
  };
}

/** The request, or the rendering without one, that an asset's URL is for. */
export interface AssetCaller {
  readonly location: RequestLocation;
  /** Under `debug`, it is told what the page depends on. */
  readonly trace?: RenderTrace;
}

/** An application's assets. `packages/assets` implements this, and is loaded only when the option is set. */
export interface Assets {
  /** Throws if there is no such file. */
  url(name: string, caller: AssetCaller): string;
  /** HTML. Throws if Vite has not built the entry. */
  viteTags(entry: string, nonce: string | undefined, caller: AssetCaller): string;
  /** Answers a request for an asset, or returns `false` for any other request. */
  answer(request: IncomingMessage, response: ServerResponse): boolean;
  /** Warns of each handler whose requests `answer` would take. */
  warnOfHiddenRoutes(): void;
}
