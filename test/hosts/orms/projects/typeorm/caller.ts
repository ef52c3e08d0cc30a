import { createClient } from './client'

export async function call() {
  const user = await createClient().users.signUp({ email: 'ada@example.com', password: 'long enough' })
  const createdAt: Date = user.createdAt

  // @ts-expect-error A private member is not in the result.
  const note = user.note
  // @ts-expect-error A method is not in the result.
  const save = user.save
  return { createdAt, note, save }
}
