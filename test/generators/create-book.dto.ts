// A DTO with every kind of field that the generator of pages has an input for.
import { OmitType } from '@nestjs/mapped-types';
import { Type } from 'class-transformer';
import {
  IsArray,
  IsBoolean,
  IsDate,
  IsDateString,
  IsEmail,
  IsEnum,
  IsIn,
  IsInt,
  IsNotEmpty,
  IsNumber,
  IsOptional,
  IsString,
  IsUrl,
  Length,
  MaxLength,
  Min,
  MinLength,
  ValidateNested,
} from 'class-validator';

export enum Genre {
  Novel = 'novel',
  ScienceFiction = 'sf',
}

export enum Condition {
  New,
  WellRead,
}

const FORMATS = ['paperback', 'e-book', "Collector's"];

export class WorkDto {
  @IsNotEmpty({ message: 'Enter a title' })
  @IsString()
  title!: string;

  @IsString()
  internalCode!: string;
}

export class PublisherDto {
  @Length(2, 40)
  name!: string;

  @IsOptional()
  @IsUrl()
  website?: string;
}

export class CreateBookDto extends OmitType(WorkDto, ['internalCode']) {
  @IsEnum(Genre)
  genre!: Genre;

  @IsInt()
  @Min(1450)
  year!: number;

  @IsOptional()
  @IsNumber()
  price!: number | null;

  @IsEnum(Condition)
  condition!: Condition;

  @IsIn(FORMATS, { each: true })
  formats!: string[];

  @IsArray()
  @IsString({ each: true })
  tags!: string[];

  @IsBoolean()
  inStock: boolean = true;

  @IsDate()
  @Type(() => Date)
  boughtOn!: Date;

  @IsOptional()
  @IsDate()
  @Type(() => Date)
  lentAt?: Date;

  @IsOptional()
  @IsDateString()
  dueDate?: string;

  @IsEmail()
  ownerEmail!: string;

  @IsOptional()
  @MinLength(12)
  readerPassword?: string;

  @IsOptional()
  @MaxLength(1000)
  blurb?: string;

  @ValidateNested()
  @Type(() => PublisherDto)
  publisher!: PublisherDto;
}
