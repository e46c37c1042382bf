import { macroTable } from './macro.js';

const withoutEffect = (names: string): string => names.trim().split(/\s+/).join('\n');

const NO_COPY = 'C(const C&) = delete; C& operator=(const C&) = delete;';

const accessors = (type: string, name: string, cast: string, pointer: string): string =>
  `${type}* ${name}() { return ${cast}<${type}*>(${pointer}); } ` +
  `const ${type}* ${name}() const { return ${cast}<const ${type}*>(${pointer}); } friend class ${type};`;

const QT = `
  Q_OBJECT public: static const QMetaObject staticMetaObject; virtual const QMetaObject* metaObject() const; virtual void* qt_metacast(const char*); virtual int qt_metacall(QMetaObject::Call, int, void**); static QString tr(const char*, const char* = 0, int = -1); private:
  Q_GADGET public: static const QMetaObject staticMetaObject; private:
  Q_DECLARE_TR_FUNCTIONS(C) public: static QString tr(const char*, const char* = 0, int = -1); private:
  Q_SIGNALS signals
  Q_DECL_DEPRECATED [[deprecated]]
  Q_DECL_DEPRECATED_X(...) [[deprecated]]
  QT_DEPRECATED [[deprecated]]
  QT_DEPRECATED_X(...) [[deprecated]]
  Q_NORETURN [[noreturn]]
  Q_DISABLE_COPY(C) ${NO_COPY}
  Q_DISABLE_MOVE(C) C(C&&) = delete; C& operator=(C&&) = delete;
  Q_DISABLE_COPY_MOVE(C) Q_DISABLE_COPY(C) Q_DISABLE_MOVE(C)
  Q_DECLARE_PRIVATE(C) Q_DECLARE_PRIVATE_D(d_ptr, C)
  Q_DECLARE_PRIVATE_D(D, C) ${accessors('C##Private', 'd_func', 'reinterpret_cast', 'qGetPtrHelper(D)')}
  Q_DECLARE_PUBLIC(C) ${accessors('C', 'q_func', 'static_cast', 'q_ptr')}
  Q_D(C) C##Private* const d = d_func()
  Q_Q(C) C* const q = q_func()
  Q_DECLARE_FLAGS(F, E) typedef QFlags<E> F;
  Q_FOREACH(variable, range) for (variable : range)
  Q_DECL_OVERRIDE override
  Q_DECL_FINAL final
  Q_DECL_NOEXCEPT noexcept
  Q_DECL_NOTHROW noexcept
  Q_DECL_CONSTEXPR constexpr
  Q_DECL_EQ_DELETE = delete
  Q_DECL_EQ_DEFAULT = default
  Q_NULLPTR nullptr
  SIGNAL(...) ""
  SLOT(...) ""
  ${withoutEffect(`Q_SLOTS Q_SLOT Q_SIGNAL Q_EMIT Q_INVOKABLE Q_SCRIPTABLE Q_REQUIRED_RESULT Q_DECL_EXPORT
    Q_DECL_IMPORT Q_DECL_HIDDEN QT_BEGIN_NAMESPACE QT_END_NAMESPACE QML_ELEMENT QML_SINGLETON QML_ANONYMOUS Q_PROPERTY(...)
    Q_PRIVATE_PROPERTY(...) Q_PRIVATE_SLOT(...) Q_ENUM(...) Q_ENUMS(...) Q_FLAG(...) Q_FLAGS(...) Q_INTERFACES(...) Q_CLASSINFO(...)
    Q_PLUGIN_METADATA(...) Q_REVISION(...) Q_UNUSED(...) Q_MOC_INCLUDE(...) QML_NAMED_ELEMENT(...) QML_UNCREATABLE(...)`)}`;

// GENERATED_BODY is left unknown on purpose: what it declares comes from a generated header.
const UNREAL = `
  FORCEINLINE inline
  PURE_VIRTUAL(...) {}
  UE_DEPRECATED(...) [[deprecated]]
  UE_NONCOPYABLE(C) ${NO_COPY}
  ${withoutEffect('UCLASS(...) USTRUCT(...) UINTERFACE(...) UENUM(...) UPROPERTY(...) UFUNCTION(...) UPARAM(...) UMETA(...)')}`;

const GOOGLE = `DISALLOW_COPY_AND_ASSIGN(C) ${NO_COPY}`;

const BOOST = `
  BOOST_DELETED_FUNCTION(...) __VA_ARGS__ = delete;
  BOOST_DEFAULTED_FUNCTION(function, body) function = default;
  BOOST_MOVABLE_BUT_NOT_COPYABLE(C) ${NO_COPY}
  BOOST_RV_REF(...) __VA_ARGS__&&
  BOOST_OVERRIDE override
  BOOST_FINAL final
  BOOST_NOEXCEPT noexcept
  BOOST_CONSTEXPR constexpr
  BOOST_FOREACH(variable, range) for (variable : range)`;

const COM_METHODS = `
  STDMETHOD(name) virtual HRESULT name
  STDMETHOD_(result, name) virtual result name
  STDMETHODV(name) virtual HRESULT name
  STDMETHODV_(result, name) virtual result name
  IFACEMETHOD(name) virtual HRESULT name
  IFACEMETHOD_(result, name) virtual result name`;

const COM = `${COM_METHODS}
  STDMETHODIMP HRESULT
  STDMETHODIMP_(result) result
  IFACEMETHODIMP HRESULT
  IFACEMETHODIMP_(result) result
  MIDL_INTERFACE(id) struct
  DECLARE_INTERFACE(name) struct name
  DECLARE_INTERFACE_(name, base) struct name : public base
  DECLARE_INTERFACE_IID(name, id) struct name
  DECLARE_INTERFACE_IID_(name, base, id) struct name : public base
  ${withoutEffect(`STDMETHODCALLTYPE WINAPI APIENTRY BEGIN_INTERFACE END_INTERFACE ATL_NO_VTABLE DECLSPEC_NOVTABLE
    DECLSPEC_UUID(...)`)}`;

/** They only spell the start of a declaration that is its author's own. */
export const SPELLING_MACROS: ReadonlySet<string> = new Set(macroTable(COM_METHODS).keys());

/** What widely used frameworks' macros mean, for repositories that use them without containing them. */
export const FRAMEWORK_MACROS = macroTable([QT, UNREAL, GOOGLE, BOOST, COM].join('\n'));
