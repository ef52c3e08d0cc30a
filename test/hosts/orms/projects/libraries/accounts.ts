import 'reflect-metadata'
import { IsEmail, validate } from 'class-validator'
import { container, injectable, singleton } from 'tsyringe'

export class SignUp {
  @IsEmail()
  email!: string

  role: 'reader' | 'editor' = 'reader'

  describe() {
    return `${this.email} is a ${this.role}`
  }
}

export async function validateClass(input: unknown) {
  const errors = input instanceof SignUp ? await validate(input) : []
  return errors.map((error) => ({ path: [error.property], message: Object.values(error.constraints ?? {}).join() }))
}

@singleton()
class Greeter {
  greet(text: string) {
    return `Welcome: ${text}`
  }
}

@injectable()
class Accounts {
  constructor(private readonly greeter: Greeter) {}

  signUp(input: SignUp) {
    return this.greeter.greet(input.describe())
  }
}

export const accounts = container.resolve(Accounts)
