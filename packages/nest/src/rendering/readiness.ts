/** The provider token of {@link Readiness}. */
export const READINESS = Symbol('ViewResolutionReadiness');

/** Lets a provider render in its own start-up hook, which Nest may call before this module's. */
export interface Readiness {
  /** Resolves once the resolvers are initialized and chained. */
  run(): Promise<void>;
}
