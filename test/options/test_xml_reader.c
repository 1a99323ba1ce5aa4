#include "muelu/xml_reader.h"

#include <iconv.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>

#include <cmocka.h>

enum { ROOM = 2048 };

#define LIST(end)                                                                                  \
  "<ParameterList name='top'>" end "<!-- \xC3\xA9 -- " end "-->" end                               \
  "<ParameterList name=\"in\"><Parameter name='a' type='string' value='\xC3\xA9&lt;'/>" end        \
  "</ParameterList><Validators><Validator/></Validators></ParameterList>" end

static const char transcript_of_list[] = "1(top 4(in 4:a/string=\xC3\xA9< ) ) ";

static bool transcribe(const rbamg_xml_element *element, void *context) {
  char *end = (char *)context + strlen(context);
  const size_t room = ROOM - strlen(context);
  if (element->kind == RBAMG_XML_OPEN_LIST) {
    snprintf(end, room, "%ld(%s ", element->line, element->name);
  } else if (element->kind == RBAMG_XML_CLOSE_LIST) {
    snprintf(end, room, ") ");
  } else {
    snprintf(end, room, "%ld:%s/%s=%s ", element->line, element->name, element->type,
             element->value);
  }
  return true;
}

static void assert_reads_in(const char *encoding, const char *text) {
  char bytes[ROOM];
  char *from = (char *)text;
  char *to = bytes;
  size_t left = strlen(text);
  size_t room = sizeof bytes;
  iconv_t converter = iconv_open(encoding, "UTF-8");
  assert_int_equal(iconv(converter, &from, &left, &to, &room), 0);
  iconv_close(converter);
  char transcript[ROOM] = "";
  rbamg_xml_error error;
  assert_true(rbamg_read_xml(bytes, sizeof bytes - room, transcribe, transcript, &error));
  assert_string_equal(transcript, transcript_of_list);
}

static void assert_refuses(const char *text, long line, const char *words) {
  char transcript[ROOM] = "";
  rbamg_xml_error error;
  assert_false(rbamg_read_xml(text, strlen(text), transcribe, transcript, &error));
  assert_int_equal(error.line, line);
  assert_non_null(strstr(error.text, words));
}

static void encodings_and_line_ends_change_nothing(void **state) {
  (void)state;
  const char *encodings[] = {"UTF-8", "UTF-16LE", "UTF-16BE", "UTF-32LE", "UTF-32BE"};
  for (int i = 0; i < 5; i++) {
    assert_reads_in(encodings[i], LIST("\n"));
    assert_reads_in(encodings[i], "\xEF\xBB\xBF" LIST("\r\n"));
    assert_reads_in(encodings[i], " <?xml version='1.0' encoding='UTF-16'?>" LIST("\r") "\x1A");
  }
  assert_reads_in("WINDOWS-1252", "<?xml version='1.0' encoding = \"windows-1252\"?>" LIST("\n"));
}

static void faults_name_their_line(void **state) {
  (void)state;
  assert_refuses("", 1, "no element");
  assert_refuses("<List/>", 1, "must be <ParameterList>");
  assert_refuses("<ParameterList>\r\n<Parameter name='a' value='1'/>", 2, "no type");
  assert_refuses("<ParameterList>\r\r<Paramter/>", 3, "<Paramter>");
  assert_refuses("<ParameterList>\n<ParameterList/>", 2, "needs a name");
  assert_refuses("<ParameterList>\n<Parameter name='\xE9' type='' value=''/>", 2, "encoding");
  assert_refuses("<ParameterList>\n<!-- open", 2, "unclosed");
  assert_refuses("<?xml encoding='no-such'?><ParameterList/>", 1, "no-such");
  assert_refuses("<!DOCTYPE a [<!ENTITY b 'c'>]><ParameterList/>", 1, "entities");
}

static void a_list_that_is_cut_short_is_refused(void **state) {
  (void)state;
  const char text[] = LIST("\n");
  for (size_t size = 0; size < sizeof text - 2; size++) {
    char transcript[ROOM] = "";
    rbamg_xml_error error;
    assert_false(rbamg_read_xml(text, size, transcribe, transcript, &error));
  }
}

static void deep_nesting_is_refused(void **state) {
  (void)state;
  char text[ROOM];
  size_t length = 0;
  for (int depth = 0; depth < 70; depth++) {
    length += (size_t)snprintf(text + length, sizeof text - length, "<ParameterList name='a'>");
  }
  assert_refuses(text, 1, "too deeply");
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(encodings_and_line_ends_change_nothing),
      cmocka_unit_test(faults_name_their_line),
      cmocka_unit_test(a_list_that_is_cut_short_is_refused),
      cmocka_unit_test(deep_nesting_is_refused),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
