/*
 * What class-validator and class-transformer know of a DTO. Both are the application's own packages, and either may
 * be missing. Their stores are reached as @nestjs/mapped-types reaches them; neither has another way to ask.
 */
import { isRecord, type DeclaredProperty, type ReadProperties } from '#core';

interface ValidatorStore {
  getTargetValidationMetadatas(
    target: object,
    schema: string,
    always: boolean,
    strictGroups: boolean,
  ): { propertyName: string; type: string; name?: string; each?: boolean; constraints?: unknown[] }[];
}

interface TransformerStore {
  findTypeMetadata(target: object, name: string): { typeFunction?: (options: object) => unknown } | undefined;
  findTransformMetadatas(target: object, name: string, direction: number): unknown[];
  findExposeMetadata(target: object, name: string): { options?: { name?: string } } | undefined;
}

const PLAIN_TO_CLASS = 0;

/** Reads DTO classes with whichever of the two packages the application has. */
export async function loadDtoReader(): Promise<ReadProperties> {
  const transformer = await loadTransformerStore();
  return (dto) => {
    const validator = Reflect.get(globalThis, 'classValidatorMetadataStorage') as ValidatorStore | undefined;
    const allRules = validator?.getTargetValidationMetadatas(dto, '', true, false) ?? [];
    const names = new Set([...allRules.map(({ propertyName }) => propertyName), ...fieldsOf(dto)]);
    return [...names].map((name): DeclaredProperty => {
      const rules = allRules.filter(({ propertyName }) => propertyName === name);
      return {
        name,
        exposedName: transformer?.findExposeMetadata(dto, name)?.options?.name,
        designType: Reflect.getMetadata('design:type', Reflect.get(dto, 'prototype') as object, name),
        transformType: transformer && typeOf(transformer, dto, name),
        convertsItself: Boolean(transformer?.findTransformMetadatas(dto, name, PLAIN_TO_CLASS).length),
        rules: rules.map(({ type, name, each, constraints }) => ({
          name: name ?? type,
          each: each === true,
          argument: constraints?.[0],
        })),
      };
    });
  };
}

async function loadTransformerStore(): Promise<TransformerStore | undefined> {
  try {
    // @ts-expect-error -- the file has no types beside it
    const loaded = (await import('class-transformer/cjs/storage.js')) as { defaultMetadataStorage: TransformerStore };
    return loaded.defaultMetadataStorage;
  } catch (error) {
    if (isRecord(error) && String(error.code).endsWith('MODULE_NOT_FOUND')) return undefined;
    throw error;
  }
}

/** The fields that an instance has, which finds those without a validation rule. */
function fieldsOf(dto: object): string[] {
  try {
    return Object.keys(new (dto as new () => object)());
  } catch {
    return []; // Its constructor needs arguments.
  }
}

function typeOf(transformer: TransformerStore, dto: object, property: string): unknown {
  try {
    return transformer.findTypeMetadata(dto, property)?.typeFunction?.({ newObject: {}, object: {}, property });
  } catch {
    return undefined; // The type depends on the submitted values.
  }
}
