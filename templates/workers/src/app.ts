import { type Context, createApp, type MaxLength, type MinLength, query } from 'kingpost'

export interface Greeting {
  text: string
  at: Date
}

/** Greets a caller by name. */
function greet(name: string & MinLength<1> & MaxLength<50>): Greeting {
  return { text: `Hello, ${name}!`, at: new Date() }
}

/** Returns the caller's IP address, as Cloudflare saw it. */
function address(ctx: Context): string | undefined {
  return ctx.ip
}

export default createApp({ api: { greet: query(greet), address: query(address) } })
