#include "simulator/cluster/keys.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <openssl/pem.h>
#include <openssl/rand.h>
#include <openssl/x509v3.h>
#include <unistd.h>

#include <map>
#include <memory>

#include "base/bytes.hpp"
#include "base/input_error.hpp"
#include "base/text/printable.hpp"

namespace dapac {
namespace {

namespace fs = std::filesystem;

using Certificate = std::unique_ptr<X509, decltype(&X509_free)>;
using PrivateKey = std::unique_ptr<EVP_PKEY, decltype(&EVP_PKEY_free)>;
using Stream = std::unique_ptr<BIO, decltype(&BIO_free)>;

constexpr long day_seconds = 24L * 3600;
constexpr long valid_days = 3650;

void require_openssl(bool worked) {
  if (!worked) throw std::runtime_error("OpenSSL could not make or check a certificate");
}

[[noreturn]] void refuse_file(const fs::path& path, std::string_view cause) {
  throw InputError(printable(fmt::format("dapac: {} {}", path.string(), cause)));
}

struct Identity {
  PrivateKey key{EVP_PKEY_Q_keygen(nullptr, nullptr, "EC", "P-256"), EVP_PKEY_free};
  Certificate certificate{X509_new(), X509_free};
};

/// With no `signer` it signs itself.
Identity certify(const std::string& name, const std::map<int, const char*>& extensions,
                 const Identity* signer) {
  Identity made;
  require_openssl(made.key && made.certificate);
  const auto& authority = signer != nullptr ? *signer : made;
  auto* certificate = made.certificate.get();
  std::uint64_t serial = 0;
  // It is valid from yesterday, since the clocks of a cluster differ.
  require_openssl(
      RAND_bytes(reinterpret_cast<unsigned char*>(&serial), sizeof serial) == 1 &&
      X509_set_version(certificate, X509_VERSION_3) == 1 &&
      ASN1_INTEGER_set_uint64(X509_get_serialNumber(certificate), serial) == 1 &&
      X509_gmtime_adj(X509_getm_notBefore(certificate), -day_seconds) != nullptr &&
      X509_gmtime_adj(X509_getm_notAfter(certificate), valid_days * day_seconds) != nullptr &&
      X509_NAME_add_entry_by_txt(X509_get_subject_name(certificate), "CN", MBSTRING_UTF8,
                                 bytes_of(name).data(), static_cast<int>(name.size()), -1,
                                 0) == 1 &&
      X509_set_issuer_name(certificate, X509_get_subject_name(authority.certificate.get())) == 1 &&
      X509_set_pubkey(certificate, made.key.get()) == 1);
  for (const auto& [kind, value] : extensions) {
    const std::unique_ptr<X509_EXTENSION, decltype(&X509_EXTENSION_free)> extension(
        X509V3_EXT_conf_nid(nullptr, nullptr, kind, value), X509_EXTENSION_free);
    require_openssl(extension && X509_add_ext(certificate, extension.get(), -1) == 1);
  }
  require_openssl(X509_sign(certificate, authority.key.get(), EVP_sha256()) > 0);
  return made;
}

/// The file is new, and has its mode from the start.
template <class Write>
void write_new(const fs::path& path, mode_t mode, Write write) {
  const int descriptor = open(path.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, mode);
  const Stream stream(descriptor < 0 ? nullptr : BIO_new_fd(descriptor, BIO_CLOSE), BIO_free);
  if (!stream || write(stream.get()) != 1) {
    throw std::system_error(errno, std::generic_category(), "cannot write " + path.string());
  }
}

Stream open_for_reading(const fs::path& path) {
  Stream stream(BIO_new_file(path.c_str(), "r"), BIO_free);
  if (!stream) {
    refuse_file(path, fmt::format("cannot be read: {}; `dapac keys DIR` makes a cluster's keys",
                                  std::generic_category().message(errno)));
  }
  return stream;
}

Certificate read_certificate(const fs::path& path) {
  Certificate certificate(
      PEM_read_bio_X509(open_for_reading(path).get(), nullptr, nullptr, nullptr), X509_free);
  if (!certificate) refuse_file(path, "is not a certificate");
  return certificate;
}

}  // namespace

KeyFiles::KeyFiles(const fs::path& folder, ClusterRole role)
    : authority(folder / "authority.pem"),
      certificate(folder / (role == ClusterRole::worker ? "worker.pem" : "coordinator.pem")),
      key(fs::path(certificate).replace_extension(".key")) {}

std::vector<fs::path> make_cluster_keys(const fs::path& folder) {
  const KeyFiles coordinator(folder, ClusterRole::coordinator);
  const KeyFiles worker(folder, ClusterRole::worker);
  std::vector paths{worker.authority, coordinator.certificate, coordinator.key, worker.certificate,
                    worker.key};
  for (const auto& path : paths) {
    std::error_code ignored;
    // A link to nothing counts as existing, since `write_new` would fail on it too.
    if (fs::exists(fs::symlink_status(path, ignored))) {
      refuse_file(path, "exists, and keys are never overwritten; choose another folder");
    }
  }
  const auto write_certificate = [](const fs::path& path, const Identity& identity) {
    write_new(path, 0644,
              [&](BIO* out) { return PEM_write_bio_X509(out, identity.certificate.get()); });
  };
  const auto authority = certify("dapac cluster",
                                 {{NID_basic_constraints, "critical,CA:TRUE,pathlen:0"},
                                  {NID_key_usage, "critical,keyCertSign"}},
                                 nullptr);
  write_certificate(worker.authority, authority);
  // Each may play only its own part, so a worker's key cannot hand out work.
  for (const auto& [files, usage] :
       {std::pair(coordinator, "serverAuth"), {worker, "clientAuth"}}) {
    const auto identity = certify(
        files.key.stem().string(),
        {{NID_basic_constraints, "critical,CA:FALSE"}, {NID_ext_key_usage, usage}}, &authority);
    write_certificate(files.certificate, identity);
    write_new(files.key, 0600, [&](BIO* out) {
      return PEM_write_bio_PrivateKey(out, identity.key.get(), nullptr, nullptr, 0, nullptr,
                                      nullptr);
    });
  }
  return paths;
}

KeyFiles checked_keys(const fs::path& folder, ClusterRole role) {
  KeyFiles files(folder, role);
  const auto authority = read_certificate(files.authority);
  const auto certificate = read_certificate(files.certificate);
  // Without a callback, OpenSSL would ask for an encrypted key's password at the terminal.
  const auto no_password = [](char* /*buffer*/, int /*size*/, int /*writing*/, void* /*context*/) {
    return -1;
  };
  const PrivateKey key(
      PEM_read_bio_PrivateKey(open_for_reading(files.key).get(), nullptr, no_password, nullptr),
      EVP_PKEY_free);
  if (!key) refuse_file(files.key, "is not a private key without a password");
  if ((fs::status(files.key).permissions() & (fs::perms::group_all | fs::perms::others_all)) !=
      fs::perms::none) {
    refuse_file(files.key, "is open to other users; run chmod 600 on it");
  }
  if (X509_check_private_key(certificate.get(), key.get()) != 1) {
    refuse_file(files.key, "is not the key of " + files.certificate.string());
  }

  const std::unique_ptr<X509_STORE, decltype(&X509_STORE_free)> trusted(X509_STORE_new(),
                                                                        X509_STORE_free);
  const std::unique_ptr<X509_STORE_CTX, decltype(&X509_STORE_CTX_free)> check(X509_STORE_CTX_new(),
                                                                              X509_STORE_CTX_free);
  require_openssl(trusted && check && X509_STORE_add_cert(trusted.get(), authority.get()) == 1 &&
                  X509_STORE_CTX_init(check.get(), trusted.get(), certificate.get(), nullptr) ==
                      1 &&
                  X509_STORE_CTX_set_purpose(check.get(), role == ClusterRole::worker
                                                              ? X509_PURPOSE_SSL_CLIENT
                                                              : X509_PURPOSE_SSL_SERVER) == 1);
  if (X509_verify_cert(check.get()) != 1) {
    refuse_file(files.certificate,
                fmt::format("is not valid under {}: {}", files.authority.string(),
                            X509_verify_cert_error_string(X509_STORE_CTX_get_error(check.get()))));
  }
  return files;
}

}  // namespace dapac
