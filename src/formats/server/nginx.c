/* nginx.c: the variables of nginx's log_format, after its alphabetical index of variables.
 */
#include <ctype.h>
#include <strings.h>

#include "formats/server/item.h"

/* The first row that has a variable decides. One that none has may be any text. */
static const struct {
	const char *names; /* parted by commas; a last * stands for any ending */
	enum value_shape shape;
	const char *pattern;
} variables[] = {
	{ "time_local", SHAPE_PATTERN, FORMAT_COMMON_TIME },
	{ "time_iso8601", SHAPE_PATTERN,
	  "\\d{4}-\\d\\d-\\d\\dT\\d\\d:\\d\\d:\\d\\d(?:Z|[-+]\\d\\d:\\d\\d)" },
	{ "status", SHAPE_PATTERN, "\\d{3}" },
	{ "pipe", SHAPE_PATTERN, "[p.]" },
	{ "is_args", SHAPE_PATTERN, "\\??" },
	{ "body_bytes_sent,bytes_sent,bytes_received,request_length,connection,connection_requests,"
	  "connections_*,pid,remote_port,server_port,realip_remote_port,proxy_protocol_port,"
	  "tcpinfo_*",
	  SHAPE_INTEGER, NULL },
	{ "request_time,msec,connection_time,session_time,gzip_ratio", SHAPE_DECIMAL, NULL },
	{ "upstream_addr,upstream_status,upstream_connect_time,upstream_header_time,"
	  "upstream_response_time,upstream_queue_time,upstream_first_byte_time,"
	  "upstream_session_time,upstream_bytes_*,upstream_response_length,proxy_add_x_forwarded_"
	  "for,"
	  "http_x_forwarded_for",
	  SHAPE_LIST, NULL },
	{ "host,http_host,server_name,hostname,proxy_host,ssl_server_name", SHAPE_HOST, NULL },
	{ "uri,document_uri", SHAPE_PATH, NULL },
	{ "remote_addr,realip_remote_addr,server_addr,proxy_protocol_addr,request_method,scheme,"
	  "server_protocol,protocol,request_id,request_completion,https,http2,http3,nginx_version,"
	  "ssl_protocol,ssl_cipher,ssl_session_id,ssl_session_reused,upstream_cache_status,"
	  "limit_req_status,limit_conn_status,args,query_string",
	  SHAPE_WORD, NULL },
};

static bool
is_listed(const char *name, const char *list)
{
	while (list != NULL) {
		struct span glob = span_take_item(&list);
		size_t stem = span_length(glob) - (glob.end[-1] == '*');

		if (strncasecmp(name, glob.start, stem) == 0 &&
		    (stem < span_length(glob) || name[stem] == '\0'))
			return true;
	}
	return false;
}

bool
nginx_read_variable(struct format_reader *reader)
{
	struct format_item item = { .place = reader->at++, .shape = SHAPE_TEXT };
	bool braced = reader->at < reader->end && *reader->at == '{';
	const char *name = reader->at += braced;

	while (reader->at < reader->end && (isalnum((uint8_t)*reader->at) || *reader->at == '_'))
		reader->at++;
	if (reader->at == name)
		return FORMAT_FAIL(reader, name, "expected a variable's name after $");
	item.name = format_keep(reader, name, (size_t)(reader->at - name));
	if (braced && (reader->at == reader->end || *reader->at++ != '}'))
		return FORMAT_FAIL(reader, item.place, "${ without its }");
	for (size_t i = 0; i < COUNT_OF(variables); i++) {
		if (is_listed(item.name, variables[i].names)) {
			item.shape = variables[i].shape;
			item.pattern = variables[i].pattern;
			break;
		}
	}
	/* A variable has one value, however often it is logged. $1 has no name to give a field. */
	for (size_t i = 0; i < reader->items.count && item.name != NULL; i++)
		if (reader->items.at[i].name != NULL &&
		    strcmp(reader->items.at[i].name, item.name) == 0)
			item.name = NULL;
	if (isdigit((uint8_t)*name))
		item.name = NULL;
	format_add_item(reader, item);
	return true;
}
