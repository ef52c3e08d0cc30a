// The default theme's stylesheet names a web font on another host, so the site uses the system's fonts.
import Theme from 'vitepress/theme-without-fonts'
import './styles.css'

export default Theme
