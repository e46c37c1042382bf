import { Macro, macroTable } from './macro.js';
import { qtConfiguration, type QtVersion } from './qt-configuration.js';

export const PLATFORMS = ['linux', 'windows', 'macos', 'android'] as const;

/** One build configuration. */
export interface Profile {
  platform: (typeof PLATFORMS)[number];
  /** The versions of Qt that may be in use, of which the first is read. Empty without Qt. */
  qt: readonly QtVersion[];
  /** Given on the command line, so the source may redefine them. */
  defines: Record<string, string>;
  /** Held at this value, or undefined for null, whatever the source says. */
  pinned: Record<string, string | null>;
}

/** Extensions vanish here or take their standard form, so that the parser never meets them. */
const EXTENSIONS = `
  __attribute__(...) [[__VA_ARGS__]]
  __attribute(...) [[__VA_ARGS__]]
  __declspec(...) [[__VA_ARGS__]]
  __pragma(...)
  _Pragma(...)
  alignas(...)
  __extension__
  __restrict
  __restrict__
  __cdecl
  __stdcall
  __fastcall
  __thiscall
  __vectorcall
  _Nonnull
  _Nullable
  __host__
  __device__
  __global__
  __forceinline inline
  __inline inline
  __inline__ inline
  __typeof__ decltype
  __typeof decltype
  __int64 long long`;

const LANGUAGE = `
  __cplusplus 202002L
  __STDC_HOSTED__ 1
  __cpp_alias_templates 200704L
  __cpp_attributes 200809L
  __cpp_char8_t 201811L
  __cpp_concepts 202002L
  __cpp_constexpr 202002L
  __cpp_decltype 200707L
  __cpp_deduction_guides 201907L
  __cpp_delegating_constructors 200604L
  __cpp_exceptions 199711L
  __cpp_fold_expressions 201603L
  __cpp_generic_lambdas 201707L
  __cpp_if_constexpr 201606L
  __cpp_impl_coroutine 201902L
  __cpp_impl_three_way_comparison 201907L
  __cpp_inheriting_constructors 201511L
  __cpp_initializer_lists 200806L
  __cpp_inline_variables 201606L
  __cpp_lambdas 200907L
  __cpp_noexcept_function_type 201510L
  __cpp_nsdmi 200809L
  __cpp_ref_qualifiers 200710L
  __cpp_rtti 199711L
  __cpp_rvalue_references 200610L
  __cpp_static_assert 201411L
  __cpp_unicode_characters 200704L
  __cpp_variable_templates 201304L
  __cpp_variadic_templates 200704L`;

/** Configuration headers test these, and the system's headers that define them are not in the repository. */
const STANDARD_HEADERS = `
  CHAR_BIT 8
  UCHAR_MAX 255
  USHRT_MAX 65535
  INT_MAX 2147483647
  UINT_MAX 4294967295U
  LLONG_MAX 9223372036854775807LL
  ULLONG_MAX 18446744073709551615ULL
  UINT32_MAX 4294967295U
  UINT64_MAX 18446744073709551615ULL
  UINTPTR_MAX 18446744073709551615ULL
  SIZE_MAX 18446744073709551615ULL
  __cpp_lib_any 201606L
  __cpp_lib_filesystem 201703L
  __cpp_lib_optional 201606L
  __cpp_lib_string_view 201803L
  __cpp_lib_variant 202102L`;

const POSIX_HEADERS = `
  LONG_MAX 9223372036854775807L
  ULONG_MAX 18446744073709551615UL
  _POSIX_VERSION 200809L
  _POSIX_THREADS 200809L
  _POSIX_MAPPED_FILES 200809L`;

const GLIBC_HEADERS = `
  __GLIBC__ 2
  __GLIBC_MINOR__ 36
  __GLIBCXX__ 20220819
  _GLIBCXX_RELEASE 12
  _GLIBCXX_HAS_GTHREADS 1
  __WORDSIZE 64
  _POSIX_ASYNCHRONOUS_IO 200809L
  _POSIX_MONOTONIC_CLOCK 0
  _POSIX_REALTIME_SIGNALS 200809L
  _POSIX_SEMAPHORES 200809L
  _POSIX_TIMERS 200809L`;

const GCC = `${POSIX_HEADERS}
  __GNUC__ 12
  __GNUG__ 12
  __GNUC_MINOR__ 2
  __GNUC_PATCHLEVEL__ 0
  __GXX_RTTI 1
  __GXX_EXPERIMENTAL_CXX0X__ 1
  __EXCEPTIONS 1
  __STDC__ 1
  __x86_64__ 1
  __x86_64 1
  __amd64__ 1
  __SSE__ 1
  __SSE2__ 1
  __LP64__ 1
  _LP64 1
  __CHAR_BIT__ 8
  __SIZEOF_INT__ 4
  __SIZEOF_LONG__ 8
  __SIZEOF_POINTER__ 8
  __SIZEOF_INT128__ 16
  __ORDER_LITTLE_ENDIAN__ 1234
  __ORDER_BIG_ENDIAN__ 4321
  __BYTE_ORDER__ 1234`;

const LINUX = `${GCC}
  __linux__ 1
  __linux 1
  __unix__ 1
  __unix 1
  __ELF__ 1
  _GNU_SOURCE 1`;

const PLATFORM_MACROS: Record<Profile['platform'], string> = {
  linux: `${LINUX}${GLIBC_HEADERS}\n__gnu_linux__ 1`,
  android: `${LINUX}\n__ANDROID__ 1\n__clang__ 1\n__clang_major__ 17`,
  macos: `${GCC}\n__APPLE__ 1\n__MACH__ 1\n__clang__ 1\n__clang_major__ 17`,
  windows:
    '_WIN32 1\n_WIN64 1\nWIN32 1\n_MSC_VER 1938\n_MSVC_LANG 202002L\n_M_X64 100\n_M_AMD64 100\n_CPPRTTI 1\n_CPPUNWIND 1',
};

export function defaultProfile(defines: Record<string, string>): Profile {
  return { platform: 'linux', qt: [], defines, pinned: {} };
}

export function predefinedMacros({ platform, qt: [qt], defines, pinned }: Profile): Map<string, Macro> {
  const macros = macroTable(
    [EXTENSIONS, LANGUAGE, STANDARD_HEADERS, PLATFORM_MACROS[platform], qt ? qtConfiguration(qt, platform) : ''].join(
      '\n',
    ),
  );
  for (const [head, value] of Object.entries({ ...defines, ...pinned })) {
    const name = head.replace(/\(.*/s, '');
    if (value === null) macros.delete(name);
    else macros.set(name, new Macro(name, `${head.slice(name.length)} ${value}`));
  }
  return macros;
}
