// Downloads with libcurl, which takes proxies from the usual environment variables.
#include <curl/curl.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstring>
#include <memory>

#include "harness/data/download.hpp"

namespace hombound {
namespace {

using Outcome = Download::Outcome;

constexpr curl_off_t kLargestDownload = curl_off_t{1} << 30;

int report(void* download, curl_off_t total, curl_off_t done, curl_off_t /*upload_total*/,
           curl_off_t /*uploaded*/) {
  static_cast<Download*>(download)->progress(done, total);
  return done > kLargestDownload || total > kLargestDownload ? 1 : 0;
}

Outcome classify(CURLcode code, CURL* curl) {
  long status = 0;
  long sent = 0;
  curl_easy_getinfo(curl, CURLINFO_RESPONSE_CODE, &status);
  curl_easy_getinfo(curl, CURLINFO_REQUEST_SIZE, &sent);
  switch (code) {
    case CURLE_OK:
      return Outcome::kDone;
    case CURLE_COULDNT_RESOLVE_HOST:
    case CURLE_COULDNT_RESOLVE_PROXY:
    case CURLE_COULDNT_CONNECT:
      return Outcome::kNoNetwork;
    case CURLE_OPERATION_TIMEDOUT:
      return sent == 0 ? Outcome::kNoNetwork : Outcome::kTransient;
    case CURLE_HTTP_RETURNED_ERROR:
      return status >= 500 || status == 408 || status == 429 ? Outcome::kTransient
                                                             : Outcome::kRefused;
    case CURLE_PARTIAL_FILE:
    case CURLE_GOT_NOTHING:
    case CURLE_SEND_ERROR:
    case CURLE_RECV_ERROR:
    case CURLE_HTTP2_STREAM:
    case CURLE_SSL_CONNECT_ERROR:
      return Outcome::kTransient;
    default:
      return Outcome::kRefused;
  }
}

}  // namespace

void hombound_download(Download* download) {
  const std::unique_ptr<CURL, void (*)(CURL*)> handle(curl_easy_init(), curl_easy_cleanup);
  const std::unique_ptr<FILE, int (*)(FILE*)> file(std::fopen(download->path.c_str(), "wbe"),
                                                   std::fclose);
  const auto cannot_write = [&] {
    download->outcome = Outcome::kCannotWrite;
    download->error = "cannot write " + download->path + ": " + std::strerror(errno);
  };
  if (!handle) throw std::bad_alloc();
  if (!file) return cannot_write();
  CURL* curl = handle.get();
  std::array<char, CURL_ERROR_SIZE> detail{};
  curl_easy_setopt(curl, CURLOPT_URL, download->url.c_str());
#if CURL_AT_LEAST_VERSION(7, 85, 0)
  curl_easy_setopt(curl, CURLOPT_PROTOCOLS_STR, "http,https");
#else
  curl_easy_setopt(curl, CURLOPT_PROTOCOLS, CURLPROTO_HTTP | CURLPROTO_HTTPS);
#endif
  curl_easy_setopt(curl, CURLOPT_USERAGENT, "hombound");
  curl_easy_setopt(curl, CURLOPT_FOLLOWLOCATION, 1L);
  curl_easy_setopt(curl, CURLOPT_MAXREDIRS, 10L);
  curl_easy_setopt(curl, CURLOPT_FAILONERROR, 1L);
  curl_easy_setopt(curl, CURLOPT_NOSIGNAL, 1L);
  curl_easy_setopt(curl, CURLOPT_CONNECTTIMEOUT, std::min(download->timeout_seconds, 10L));
  curl_easy_setopt(curl, CURLOPT_LOW_SPEED_LIMIT, 100L);
  curl_easy_setopt(curl, CURLOPT_LOW_SPEED_TIME, download->timeout_seconds);
  curl_easy_setopt(curl, CURLOPT_WRITEDATA, file.get());
  curl_easy_setopt(curl, CURLOPT_NOPROGRESS, 0L);
  curl_easy_setopt(curl, CURLOPT_XFERINFOFUNCTION, report);
  curl_easy_setopt(curl, CURLOPT_XFERINFODATA, download);
  curl_easy_setopt(curl, CURLOPT_ERRORBUFFER, detail.data());
  const CURLcode code = curl_easy_perform(curl);
  if (std::fflush(file.get()) != 0 || std::ferror(file.get()) != 0 ||
      fsync(fileno(file.get())) != 0) {
    return cannot_write();
  }
  download->outcome = classify(code, curl);
  curl_off_t pause = 0;  // libcurl reads both forms of Retry-After: seconds, and a date
  if (download->outcome == Outcome::kTransient)
    curl_easy_getinfo(curl, CURLINFO_RETRY_AFTER, &pause);
  download->retry_after_seconds = std::clamp<curl_off_t>(pause, 0, INT32_MAX);
  download->error = code == CURLE_ABORTED_BY_CALLBACK
                        ? "the download is larger than the limit of 1 GiB"
                    : detail[0] != '\0' ? detail.data()
                                        : curl_easy_strerror(code);
}

}  // namespace hombound
