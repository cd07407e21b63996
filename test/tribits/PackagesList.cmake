tribits_repository_define_packages(HiSchur ../.. PT)
