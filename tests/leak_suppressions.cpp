// Linked into every sanitized program. CLN allocates one string as it loads, and never frees it.
extern "C" const char* __lsan_default_suppressions() { return "leak:libcln.so\n"; }
extern "C" const char* __lsan_default_options() { return "print_suppressions=0"; }
