import { IsEmail, IsOptional, MinLength } from 'class-validator'

export class SignUp {
  @IsEmail()
  email: string

  @MinLength(8)
  password: string

  @IsOptional()
  prefs?: { theme: string }

  isActive = true
}
