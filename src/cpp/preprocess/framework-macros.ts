import { macroTable } from './macro.js';

const withoutEffect = (names: string): string => names.trim().split(/\s+/).join('\n');

const NO_COPY = 'C(const C&) = delete; C& operator=(const C&) = delete;';

const QT = `
  Q_OBJECT public: static const QMetaObject staticMetaObject; virtual const QMetaObject* metaObject() const; virtual void* qt_metacast(const char*); virtual int qt_metacall(QMetaObject::Call, int, void**); static QString tr(const char*, const char* = 0, int = -1); private:
  Q_GADGET public: static const QMetaObject staticMetaObject; private:
  Q_DECLARE_TR_FUNCTIONS(C) public: static QString tr(const char*, const char* = 0, int = -1); private:
  Q_SIGNALS public
  Q_DISABLE_COPY(C) ${NO_COPY}
  Q_DISABLE_MOVE(C) C(C&&) = delete; C& operator=(C&&) = delete;
  Q_DISABLE_COPY_MOVE(C) Q_DISABLE_COPY(C) Q_DISABLE_MOVE(C)
  Q_DECLARE_PRIVATE(C) C##Private* d_func(); const C##Private* d_func() const;
  Q_DECLARE_PRIVATE_D(D, C) Q_DECLARE_PRIVATE(C)
  Q_DECLARE_PUBLIC(C) C* q_func(); const C* q_func() const;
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
  ${withoutEffect(`Q_SLOTS Q_SLOT Q_SIGNAL Q_EMIT Q_INVOKABLE Q_SCRIPTABLE Q_REQUIRED_RESULT Q_DECL_DEPRECATED Q_DECL_EXPORT
    Q_DECL_IMPORT Q_DECL_HIDDEN QT_BEGIN_NAMESPACE QT_END_NAMESPACE QML_ELEMENT QML_SINGLETON QML_ANONYMOUS Q_PROPERTY(...)
    Q_PRIVATE_PROPERTY(...) Q_PRIVATE_SLOT(...) Q_ENUM(...) Q_ENUMS(...) Q_FLAG(...) Q_FLAGS(...) Q_INTERFACES(...) Q_CLASSINFO(...)
    Q_PLUGIN_METADATA(...) Q_REVISION(...) Q_UNUSED(...) Q_MOC_INCLUDE(...) QML_NAMED_ELEMENT(...) QML_UNCREATABLE(...)`)}`;

// GENERATED_BODY is left unknown on purpose: what it declares comes from a generated header.
const UNREAL = `
  FORCEINLINE inline
  PURE_VIRTUAL(...) {}
  UE_NONCOPYABLE(C) ${NO_COPY}
  ${withoutEffect('UCLASS(...) USTRUCT(...) UINTERFACE(...) UENUM(...) UPROPERTY(...) UFUNCTION(...) UPARAM(...) UMETA(...) UE_DEPRECATED(...)')}`;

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

const COM = `
  STDMETHOD(name) virtual HRESULT name
  STDMETHOD_(result, name) virtual result name
  STDMETHODIMP HRESULT
  STDMETHODIMP_(result) result
  ${withoutEffect('STDMETHODCALLTYPE WINAPI APIENTRY')}`;

/** What widely used frameworks' macros mean, for repositories that use them without containing them. */
export const FRAMEWORK_MACROS = macroTable([QT, UNREAL, GOOGLE, BOOST, COM].join('\n'));
