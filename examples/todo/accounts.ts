import { type Context, type Failure, type Format, fail, type Int, type MaxLength, type MinLength } from 'kingpost'
import { database } from './database.ts'
import { hashPassword, isPassword } from './passwords.ts'

export interface Account {
  id: Int
  email: Format<'email'>
}

export interface Credentials {
  email: Format<'email'>
  password: string & MinLength<8> & MaxLength<200>
}

/** Returned as an `Account`, a row sends only the fields of one. */
interface Row extends Account {
  password_hash: string
}

/** Makes an account, and signs in to it. */
export async function signUp(
  ctx: Context,
  { email, password }: Credentials,
): Promise<Account | Failure<'EMAIL_TAKEN', undefined, 409>> {
  const row = selectOne(
    ctx,
    'INSERT OR IGNORE INTO users (email, password_hash) VALUES (?, ?) RETURNING *',
    email,
    await hashPassword(password),
  )
  if (!row) return fail('EMAIL_TAKEN', { status: 409, message: 'That address has an account already.' })

  ctx.setStatus(201)
  return enter(ctx, row)
}

/** Signs in. */
export async function signIn(
  ctx: Context,
  { email, password }: Credentials,
): Promise<Account | Failure<'WRONG_CREDENTIALS', undefined, 401>> {
  const row = selectOne(ctx, 'SELECT * FROM users WHERE email = ?', email)
  const isRight = await isPassword(password, row?.password_hash)

  return row && isRight
    ? enter(ctx, row)
    : fail('WRONG_CREDENTIALS', { status: 401, message: 'The address or the password is wrong.' })
}

/** Signs out. */
export function signOut(ctx: Context): Promise<void> {
  return ctx.session.clear()
}

/** Tells who is signed in. */
export function currentAccount(ctx: Context<Account>): Account {
  return ctx.user
}

export async function authenticate(ctx: Context): Promise<Account | undefined> {
  const id = await ctx.session.get<number>('account')
  return id === undefined ? undefined : selectOne(ctx, 'SELECT * FROM users WHERE id = ?', id)
}

async function enter(ctx: Context, account: Account): Promise<Account> {
  await ctx.session.regenerate()
  await ctx.session.set('account', account.id)
  return account
}

function selectOne(ctx: Context, sql: string, ...values: (string | number)[]): Row | undefined {
  return ctx.get(database).prepare(sql).all(values)[0] as Row | undefined
}
