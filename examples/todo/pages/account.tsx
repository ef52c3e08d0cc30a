import type { Pattern } from 'kingpost'
import { type Child, call, Form, link, redirect, toast } from 'kingpost/html'
import { signIn, signUp } from '../accounts.ts'
import { card } from './parts.tsx'

type Path = string & Pattern<'^/(?!/)'>

export function signInPage(next: Path = '/'): Child {
  return (
    <Panel title="Sign in">
      <Form action={call(signIn).after(redirect(next))} submit="Sign in" class="*:w-full" />
      <p class="text-sm text-muted-foreground">
        New here? <a href={link(signUpPage)}>Make an account</a>
      </p>
    </Panel>
  )
}

export function signUpPage(): Child {
  return (
    <Panel title="Make an account">
      <Form action={call(signUp).after(toast('Welcome!'), redirect('/'))} submit="Sign up" class="*:w-full" />
      <p class="text-sm text-muted-foreground">
        Have one already? <a href={link(signInPage)}>Sign in</a>
      </p>
    </Panel>
  )
}

function Panel({ title, children }: { title: string; children: Child }): Child {
  return (
    <section class={[card, 'mx-auto grid w-full max-w-sm gap-5 p-6 [&_p>a]:text-primary [&_p>a]:underline']}>
      <title>{title}</title>
      <h1 class="text-xl font-semibold tracking-tight">{title}</h1>
      {children}
    </section>
  )
}
