import { call, Form, toast } from 'kingpost/html'
import { SignUp } from './accounts.ts'

const guest = Object.assign(new SignUp(), { email: 'guest@example.com' })

export function join(input: SignUp) {
  return toast(input.describe())
}

export function home() {
  return (
    <div>
      <Form action={join} />
      <button type="button" {...call(join, guest)}>
        Join as a guest
      </button>
    </div>
  )
}
