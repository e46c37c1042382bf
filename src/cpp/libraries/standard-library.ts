import { wordSet } from '../../support/collections.js';
import { builtInPath } from '../../support/paths.js';

/** The classes that the table of the standard library holds. Traits, which programs specialise, are not among them. */
export const STANDARD_CLASSES = wordSet(`
  array bitset deque forward_list list map multimap multiset priority_queue queue set span stack valarray vector
  unordered_map unordered_multimap unordered_multiset unordered_set initializer_list iterator allocator
  any complex function integral_constant optional pair reference_wrapper tuple variant
  enable_shared_from_this shared_ptr unique_ptr weak_ptr default_delete pmr::memory_resource
  basic_string basic_string_view char_traits filesystem::path
  ios_base basic_ios basic_streambuf basic_istream basic_ostream basic_iostream
  basic_filebuf basic_ifstream basic_ofstream basic_fstream
  basic_stringbuf basic_istringstream basic_ostringstream basic_stringstream
  locale codecvt codecvt_base ctype numpunct moneypunct money_base num_get num_put
  exception nested_exception bad_alloc bad_any_cast bad_array_new_length bad_cast bad_exception bad_function_call
  bad_optional_access bad_typeid bad_variant_access bad_weak_ptr logic_error domain_error invalid_argument length_error
  out_of_range future_error runtime_error overflow_error range_error underflow_error system_error
  filesystem::filesystem_error error_category error_code error_condition type_index type_info
  atomic atomic_flag thread jthread mutex recursive_mutex timed_mutex recursive_timed_mutex shared_mutex
  shared_timed_mutex condition_variable condition_variable_any lock_guard unique_lock shared_lock
  future shared_future promise packaged_task`);

export function isTabled(qualifiedName: string): boolean {
  return qualifiedName.startsWith('std::') && STANDARD_CLASSES.has(qualifiedName.slice(5));
}

export function isStandardPath(path: string): boolean {
  return path.startsWith(builtInPath('std', ''));
}
