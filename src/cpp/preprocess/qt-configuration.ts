export type QtVersion = 5 | 6;

/** The releases that the built-in tables were made from. */
export const QT_RELEASES = { 5: [5, 15, 8], 6: [6, 4, 2] } as const;

const SYSTEMS = {
  linux: 'Q_OS_LINUX Q_OS_UNIX',
  android: 'Q_OS_ANDROID Q_OS_LINUX Q_OS_UNIX',
  macos: 'Q_OS_MACOS Q_OS_MAC Q_OS_OSX Q_OS_DARWIN Q_OS_UNIX',
  windows: 'Q_OS_WIN Q_OS_WINDOWS Q_OS_WIN32 Q_OS_WIN64',
};

const COMPILERS = {
  linux: 'Q_CC_GNU 1202',
  android: 'Q_CC_GNU 402\nQ_CC_CLANG 1700',
  macos: 'Q_CC_GNU 402\nQ_CC_CLANG 1700',
  windows: 'Q_CC_MSVC 1938',
};

const FLAGS = `QT_CORE_LIB QT_GUI_LIB QT_WIDGETS_LIB Q_PROCESSOR_X86_64 Q_COMPILER_RVALUE_REFS Q_COMPILER_INITIALIZER_LISTS
  Q_COMPILER_VARIADIC_TEMPLATES Q_COMPILER_LAMBDA Q_COMPILER_REF_QUALIFIERS`;

/** What Qt's own headers say of its version and platform, as lines for `macroTable`. */
export function qtConfiguration(version: QtVersion, platform: keyof typeof SYSTEMS): string {
  const [major, minor, patch] = QT_RELEASES[version];
  return `
    QT_VERSION ${(major << 16) | (minor << 8) | patch}
    QT_VERSION_MAJOR ${major}
    QT_VERSION_MINOR ${minor}
    QT_VERSION_PATCH ${patch}
    QT_VERSION_CHECK(major, minor, patch) ((major << 16) | (minor << 8) | (patch))
    QT_CONFIG(feature) 1
    QT_DEPRECATED_SINCE(major, minor) 1
    QT_POINTER_SIZE 8
    Q_LITTLE_ENDIAN 1234
    Q_BIG_ENDIAN 4321
    Q_BYTE_ORDER 1234
    ${COMPILERS[platform]}
    ${`${SYSTEMS[platform]} ${FLAGS}`.replace(/\s+|$/g, ' 1\n')}`;
}
