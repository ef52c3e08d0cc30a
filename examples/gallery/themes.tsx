import type { Context } from 'kingpost'
import { type ThemeName, themes } from 'kingpost/css'
import { type Child, call, refresh, toggleTheme } from 'kingpost/html'
import { Button, Icon, Menu, MenuItem, Tooltip } from 'kingpost/ui'

const names = Object.keys(themes) as ThemeName[]
const cookie = 'gallery_theme'

/** An app has one theme. To show them all, the gallery sets the tokens of each on whatever has `data-theme`. */
export const themeCss: string = Object.entries(themes)
  .map(
    ([name, { radius, light, dark }]) => `
      [data-theme='${name}'] { --radius: ${radius}; ${declare(light)} @variant dark { ${declare(dark)} } }
      [data-theme='${name}'][data-scheme='light'] { color-scheme: light; ${declare(light)} }
      [data-theme='${name}'][data-scheme='dark'] { color-scheme: dark; ${declare(dark)} }`,
  )
  .join('')

export function themeOf(ctx: Context): ThemeName {
  return names.find((name) => name === ctx.cookie(cookie)) ?? 'neutral'
}

export function chooseTheme(ctx: Context, name: ThemeName): Child {
  ctx.setCookie(cookie, name)
  return refresh()
}

export function ThemeControls(_: object, ctx: Context): Child {
  const current = themeOf(ctx)
  const trigger = (
    <Button variant="outline" class="grow justify-start px-3 capitalize" aria-label={`Theme: ${current}`}>
      <span class="size-3 rounded-full bg-primary" /> {current}
      <Icon name="chevrons-up-down" class="ms-auto text-muted-foreground" />
    </Button>
  )

  return (
    <>
      <Menu id="themes" trigger={trigger}>
        {names.map((name) => (
          <MenuItem checked={name === current} class="capitalize" {...call(chooseTheme, name)}>
            <span data-theme={name} class="size-3 rounded-full bg-primary" /> {name}
          </MenuItem>
        ))}
      </Menu>
      <Tooltip text="Light or dark">
        <Button variant="outline" size="icon" aria-label="Switch between light and dark" {...toggleTheme()}>
          <Icon name="sun" class="dark:hidden" />
          <Icon name="moon" class="not-dark:hidden" />
        </Button>
      </Tooltip>
    </>
  )
}

function declare(colours: object): string {
  return Object.entries(colours)
    .map(([token, value]) => `--${token}: ${value};`)
    .join(' ')
}
