import { FileTypeValidator, ParseFilePipe } from '@nestjs/common';
// On Fastify, import it from '@nestjs/platform-fastify/multipart'.
import { FileInterceptor } from '@nestjs/platform-express';

export interface Cover {
  readonly buffer: Buffer;
  readonly mimetype: string;
}

export const CoverInterceptor = FileInterceptor('cover', { limits: { fileSize: 2 * 1024 * 1024 } });

/** The type comes from the file's first bytes, not from what the browser claims. */
export const coverPipe = new ParseFilePipe({
  fileIsRequired: false,
  validators: [
    new FileTypeValidator({
      fileType: /^image\/(?:jpeg|png|webp)$/,
      overrideMimeType: true,
      errorMessage: 'Choose a JPEG, PNG or WebP image',
    }),
  ],
});
