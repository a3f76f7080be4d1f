import { HttpException } from '@nestjs/common';
import { BaseExceptionFilter } from '@nestjs/core';
import { isRecord } from '#core';

/** Used only to ask which errors Nest treats as HTTP errors, which differs between its versions. */
const nestFilter = new BaseExceptionFilter();

/** The status that Nest would answer an exception with, and what a visitor may be told of it. */
export function describeException(exception: unknown): { status: number; message?: string } {
  if (exception instanceof HttpException) {
    const response = exception.getResponse();
    const given = isRecord(response) ? response.message : response;
    // ValidationPipe gives a list, or with errorFormat: 'grouped' a list for each field.
    const messages = isRecord(given) ? Object.values(given).flat() : given;
    const isList = Array.isArray(messages) && messages.length > 0 && messages.every((each) => typeof each === 'string');
    return { status: exception.getStatus(), message: isList ? messages.join('; ') : exception.message };
  }
  if (!nestFilter.isHttpError(exception)) return { status: 500 };
  const { statusCode, message, expose } = exception as Record<string, unknown>;
  if (!Number.isInteger(statusCode) || (statusCode as number) > 599) return { status: 500 };
  return {
    status: statusCode as number,
    message: expose !== false && typeof message === 'string' ? message : undefined,
  };
}
