// Keys of what the built-in resolvers share among themselves. Symbols cannot collide with a user's subclass.

export const URL_OF = Symbol('urlOf');
export const VIEW_OPTIONS = Symbol('viewOptions');
export const EXPLAIN_LOCATION = Symbol('explainLocation');
export const PREFIX_VARIES = Symbol('hasPrefixFunction');
export const REQUIRE_CONTEXT = Symbol('requireContext');
export const INITIALIZE_VIEW = Symbol('initializeView');
export const MARK_INITIALIZED = Symbol('markInitialized');
export const TAKES_EVERY_NAME = Symbol('takesEveryName');

/** An own static key of the resolver classes whose explanations are the whole truth. Subclasses only inherit it. */
export const BUILT_IN = Symbol('builtIn');
