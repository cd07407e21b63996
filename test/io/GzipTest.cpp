#include "io/Gzip.hpp"
#include "support/Errors.hpp"

namespace HiSchur {
namespace {

/// The output of: printf '1 1 1\n' | gzip -n
std::string gzipMember() {
  return {
      "\x1F\x8B\x08\x00\x00\x00\x00\x00\x00\x03\x33\x54\x30"
      "\x54\x30\xE4\x02\x00\x27\x6D\x77\xE9\x06\x00\x00\x00",
      26};
}

#ifdef HISCHUR_WITH_ZLIB

TEUCHOS_UNIT_TEST(Gzip, MembersAreJoinedAndPaddingIsIgnored) {
  const std::string bytes = gzipMember() + gzipMember() + std::string(9, '\0');
  TEST_ASSERT(isGzip(bytes));
  TEST_EQUALITY(gunzipped(bytes, "K.gz", 12), "1 1 1\n1 1 1\n");
  TEST_REFUSED(gunzipped(bytes, "K.gz", 11), "K.gz: unpacked, the file exceeds the limit of 11");
}

TEUCHOS_UNIT_TEST(Gzip, EveryTruncationIsRefused) {
  const std::string whole = gzipMember();
  for (std::size_t length = 2; length < whole.size(); ++length) {
    TEST_REFUSED(gunzipped(whole.substr(0, length), "K.gz", 100),
                 "K.gz: the gzip file is truncated");
  }
}

TEUCHOS_UNIT_TEST(Gzip, DamageAfterTheHeaderIsRefused) {
  constexpr std::size_t header = 10;
  for (std::size_t i = header; i < gzipMember().size(); ++i) {
    std::string bytes = gzipMember();
    bytes[i] ^= 1;
    TEST_REFUSED(gunzipped(bytes, "K.gz", 100), "K.gz: the gzip file is ");
  }
  TEST_REFUSED(gunzipped(gzipMember() + "more text", "K.gz", 100), "is corrupt");
}

#else

TEUCHOS_UNIT_TEST(Gzip, WithoutZlibTheRemedyIsNamed) {
  TEST_REFUSED(gunzipped(gzipMember(), "K.gz", 100), "Unpack it with gunzip");
}

#endif

}  // namespace
}  // namespace HiSchur
