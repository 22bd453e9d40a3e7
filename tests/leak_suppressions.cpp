// Linked into every sanitized program. CLN allocates one string as it loads, and never frees it. GiNaC loses
// a power that it was evaluating when that divides by zero.
extern "C" const char* __lsan_default_suppressions() {
  return "leak:libcln.so\nleak:GiNaC::mul::combine_ex_with_coeff_to_pair\n";
}
extern "C" const char* __lsan_default_options() { return "print_suppressions=0"; }
