import { IsBoolean, IsDate, IsIn, IsNotEmpty, IsNumber, IsOptional, Max, MaxLength, Min } from 'class-validator';

export const GENRES = ['Adventure', 'Gothic', 'Mystery', 'Novel', 'Science fiction'];

/**
 * The form's fields arrive trimmed and as these types, and an empty one as `null`. A field's rules run from the bottom
 * up, until one fails. `form-errors.ts` has the message of each rule.
 */
export class BookDto {
  @MaxLength(120)
  @IsNotEmpty()
  title!: string;

  @MaxLength(120)
  @IsNotEmpty()
  author!: string;

  @IsIn(GENRES)
  genre!: string;

  // Counting decimal places comes last, since class-validator throws on a number as small as 1e-7.
  @IsNumber({ maxDecimalPlaces: 2 })
  @Max(99_999)
  @Min(0.01)
  @IsNumber()
  price!: number;

  @MaxLength(2000)
  @IsOptional()
  blurb?: string | null;

  @IsDate()
  @IsOptional()
  arrived?: Date;

  @IsBoolean()
  @IsOptional()
  signed?: boolean;
}
