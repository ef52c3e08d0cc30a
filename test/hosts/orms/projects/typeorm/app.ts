import { validate } from 'class-validator'
import { createApp, group } from 'kingpost'
import { SignUp } from './sign-up'
import { UserService } from './users'

async function validateClass(input: unknown) {
  if (!(input instanceof SignUp)) return []
  const errors = await validate(input)
  return errors.map((error) => ({ path: [error.property], message: Object.values(error.constraints)[0] }))
}

export default createApp({ api: { users: group(new UserService(), { validate: validateClass }) } })
