import { Avatar, Navbar, NavLink } from 'kingpost/ui'

export function NavbarDemo() {
  return (
    <div>
      <Navbar brand="Console" class="static" action={<Avatar name="Design Team" size="sm" />}>
        <NavLink href="#overview" current>
          Overview
        </NavLink>
        <NavLink href="#projects">Projects</NavLink>
        <NavLink href="#settings">Settings</NavLink>
      </Navbar>
      <p class="p-6 text-sm text-muted-foreground">The page goes here.</p>
    </div>
  )
}
