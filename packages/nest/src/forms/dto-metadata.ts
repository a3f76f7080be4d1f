/*
 * Reads a DTO's decorators from class-validator and class-transformer. The application may lack either package. Neither
 * has a public API for its metadata, so this reads their internal stores, as @nestjs/mapped-types does.
 */
import { isRecord, type DeclaredProperty, type Discriminator, type DtoReader, type Model } from '#core';
import type { ValidationOptions } from '../nest-internals.js';

interface RuleMetadata {
  readonly propertyName: string;
  readonly type: string;
  readonly name?: string;
  readonly each?: boolean;
  readonly constraints?: unknown[];
  readonly constraintCls?: object;
  readonly message?: unknown;
}

interface ValidatorStore {
  getTargetValidationMetadatas(
    target: object,
    schema: string,
    always: boolean,
    strictGroups: boolean,
    groups?: readonly string[],
  ): RuleMetadata[];
  getTargetValidatorConstraints(target: object): { name?: string }[];
}

interface TypeMetadata {
  readonly typeFunction?: (options: object) => unknown;
  readonly options?: { readonly discriminator?: Discriminator };
}

interface TransformMetadata {
  readonly options?: { readonly groups?: readonly string[]; readonly since?: number; readonly until?: number };
}

export interface TransformerStore {
  findTypeMetadata(target: object, name: string): TypeMetadata | undefined;
  findTransformMetadatas(target: object, name: string, direction: number): TransformMetadata[];
  findExposeMetadata(target: object, name: string): { options?: { name?: string } } | undefined;
  getExposedProperties(target: object, direction: number): string[];
}

const PLAIN_TO_CLASS = 0;

/** class-transformer's store, or `undefined` if the application does not have that package. */
export async function loadTransformerStore(): Promise<TransformerStore | undefined> {
  try {
    // @ts-expect-error -- the file has no types beside it
    const loaded = (await import('class-transformer/cjs/storage.js')) as { defaultMetadataStorage: TransformerStore };
    return loaded.defaultMetadataStorage;
  } catch (error) {
    if (isRecord(error) && String(error.code).endsWith('MODULE_NOT_FOUND')) return undefined;
    throw error;
  }
}

/** Reads DTO classes as the `ValidationPipe`s with these options will. A rule counts if any of them applies it. */
export class DtoMetadata implements DtoReader {
  readonly skipsNull: boolean;

  constructor(
    private readonly transformer: TransformerStore | undefined,
    private readonly pipes: readonly ValidationOptions[],
  ) {
    this.skipsNull = pipes.every(({ validator }) => validator?.skipMissingProperties || validator?.skipNullProperties);
  }

  list(dto: object): DeclaredProperty[] {
    const store = Reflect.get(globalThis, 'classValidatorMetadataStorage') as ValidatorStore | undefined;
    const active = new Set(
      this.pipes.flatMap(({ validator: { always = false, strictGroups = false, groups } = {} }) => {
        return store?.getTargetValidationMetadatas(dto, '', always, strictGroups, groups) ?? [];
      }),
    );
    const rulesByName = new Map<string, DeclaredProperty['rules'][number][]>();
    for (const rule of new Set([...(store?.getTargetValidationMetadatas(dto, '', true, false) ?? []), ...active])) {
      const { propertyName, type, name, each = false, constraints = [], constraintCls, message } = rule;
      // An error is keyed by the constraint's name. The metadata of a custom validator's rule may lack that name.
      const code = (constraintCls && store?.getTargetValidatorConstraints(constraintCls)[0]?.name) || name || type;
      const rules = rulesByName.get(propertyName) ?? [];
      rulesByName.set(propertyName, [...rules, { name: code, each, constraints, message, isActive: active.has(rule) }]);
    }
    const exposed = this.transformer?.getExposedProperties(dto, PLAIN_TO_CLASS) ?? [];
    const names = new Set([...rulesByName.keys(), ...Object.keys(instanceOf(dto)), ...exposed]);
    return [...names].map((name) => this.#read(dto, name, rulesByName.get(name) ?? [], exposed.includes(name)));
  }

  find(dto: object, name: string): DeclaredProperty | undefined {
    const isDecorated = designTypeOf(dto, name) ?? this.transformer?.findTypeMetadata(dto, name);
    return isDecorated ? this.#read(dto, name, [], false) : undefined;
  }

  #read(dto: object, name: string, rules: DeclaredProperty['rules'], isExposed: boolean): DeclaredProperty {
    const { transformer, pipes } = this;
    const type = transformer?.findTypeMetadata(dto, name);
    const transforms = transformer?.findTransformMetadatas(dto, name, PLAIN_TO_CLASS) ?? [];
    const ignoresExpose = pipes.every(({ transformer }) => transformer?.ignoreDecorators);
    const alias = ignoresExpose ? undefined : transformer?.findExposeMetadata(dto, name)?.options?.name;
    return {
      name,
      // Under `toPlainOnly` class-transformer takes the property's own name, and the exposed name as well.
      inputs: !alias ? [name] : isExposed ? [alias] : [name, alias],
      designType: designTypeOf(dto, name),
      transformType: typeIn({}, type, dto, name),
      transformTypeIn: type?.typeFunction?.length ? (holder) => typeIn(holder, type, dto, name) : undefined,
      discriminator: type?.options?.discriminator,
      hasTransform: transforms.some((transform) => pipes.some((pipe) => isApplied(transform, pipe))),
      isCoerced: type !== undefined || pipes.some(({ transformer }) => transformer?.enableImplicitConversion),
      rules,
    };
  }
}

/** Whether class-transformer runs a `@Transform`, given the pipe's `groups` and `version`. */
function isApplied({ options = {} }: TransformMetadata, { transformer = {} }: ValidationOptions): boolean {
  const { groups, since, until } = options;
  const { version, groups: wanted = [] } = transformer;
  if (version !== undefined && ((since && version < since) || (until && version >= until))) return false;
  return wanted.length > 0 ? (groups?.some((group) => wanted.includes(group)) ?? true) : !groups?.length;
}

function designTypeOf(dto: object, name: string): unknown {
  return Reflect.getMetadata('design:type', Reflect.get(dto, 'prototype') as object, name);
}

function instanceOf(dto: object): object {
  try {
    return new (dto as new () => object)();
  } catch {
    return {}; // Its constructor needs arguments.
  }
}

/** The class that `@Type` gives for a property of this object. */
function typeIn(object: Model, type: TypeMetadata | undefined, dto: object, property: string): unknown {
  const choose = type?.typeFunction;
  try {
    return choose?.({ newObject: choose.length > 0 ? Object.assign(instanceOf(dto), object) : {}, object, property });
  } catch {
    return undefined; // The function needs a value that the object lacks.
  }
}
