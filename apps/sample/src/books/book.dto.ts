import { IsBoolean, IsIn, IsNumber, IsOptional, Matches, Max, MaxLength, Min } from 'class-validator';

export const GENRES = ['Adventure', 'Gothic', 'Mystery', 'Novel', 'Science fiction'];

/** Up to 120 characters, and not only spaces. */
const ONE_LINE = /^(?=.*\S).{1,120}$/;
const PRICE = { message: 'Enter a price such as 12.50' };

/** The form's fields arrive as these types, and an empty one as `null`. */
export class BookDto {
  @Matches(ONE_LINE, { message: 'Enter a title of up to 120 characters' })
  title!: string;

  @Matches(ONE_LINE, { message: 'Enter the author' })
  author!: string;

  @IsIn(GENRES, { message: 'Choose a genre' })
  genre!: string;

  @IsNumber({ maxDecimalPlaces: 2 }, PRICE)
  @Min(0.01, PRICE)
  @Max(99_999, PRICE)
  price!: number;

  @IsOptional()
  @MaxLength(2000, { message: 'Keep the description to 2,000 characters' })
  blurb?: string | null;

  @IsOptional()
  @IsBoolean()
  signed?: boolean;
}
