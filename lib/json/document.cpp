// SPDX-License-Identifier: MIT
#include "json/document.h"

#include <set>

#include <nlohmann/json.hpp>

#include "base/fd.h"
#include "base/text.h"

namespace ledpulse::json {

namespace {

using Json = nlohmann::json;

/// An iterator for the parser that records how far it has read, which the SAX interface hides.
struct Cursor {
	using iterator_category = std::input_iterator_tag;
	using value_type = char;
	using difference_type = std::ptrdiff_t;
	using pointer = const char *;
	using reference = const char &;

	const char *at;
	const char **reached;

	reference operator*() const { return *at; }
	bool operator==(const Cursor &other) const { return at == other.at; }

	Cursor &operator++()
	{
		*reached = ++at;
		return *this;
	}
};

/// The length of the white space, comments and \a punctuation that \a text starts with.
size_t fillerLength(std::string_view text, std::string_view punctuation)
{
	size_t at = 0;
	while (at < text.size()) {
		const std::string_view rest = text.substr(at);
		size_t length = 1;
		if (rest.starts_with("//"))
			length = std::min(rest.find_first_of("\r\n"), rest.size());
		else if (rest.starts_with("/*") && rest.find("*/", 2) != std::string_view::npos)
			length = rest.find("*/", 2) + 2;
		else if (!std::isspace(static_cast<unsigned char>(rest[0])) &&
		         punctuation.find(rest[0]) == std::string_view::npos)
			break;
		at += length;
	}
	return at;
}

class TreeBuilder final : public Json::json_sax_t
{
public:
	TreeBuilder(std::string_view text, const std::string &file)
	    : text_(text), file_(std::make_shared<std::string>(file))
	{
	}

	Node build()
	{
		const Cursor begin{std::to_address(text_.begin()), &reached_};
		const Cursor end{std::to_address(text_.end()), &reached_};
		Json::sax_parse(begin, end, this, Json::input_format_t::json, true, true);
		return std::move(root_);
	}

	bool null() override { return add(Node::Type::Null); }
	bool boolean(bool value) override { return add(Node::Type::Boolean, value ? 1 : 0); }
	bool string(std::string &value) override { return add(Node::Type::String, 0, value); }
	bool binary(binary_t & /*value*/) override { return false; }
	bool start_object(size_t /*size*/) override { return open(Node::Type::Object); }
	bool start_array(size_t /*size*/) override { return open(Node::Type::Array); }
	bool end_object() override { return close(); }
	bool end_array() override { return close(); }

	bool number_integer(number_integer_t value) override
	{
		return number_float(static_cast<double>(value), std::to_string(value));
	}

	bool number_unsigned(number_unsigned_t value) override
	{
		return number_float(static_cast<double>(value), std::to_string(value));
	}

	bool number_float(double value, const std::string &spelling) override
	{
		return add(Node::Type::Number, value, spelling);
	}

	bool key(std::string &name) override
	{
		keyPosition_ = takeToken(false);
		if (!open_.back().keys.insert(name).second)
			failAt(keyPosition_, fmt::format("duplicate key {}; keep only one", quote(name)));
		key_ = name;
		return true;
	}

	bool parse_error(size_t /*offset*/, const std::string & /*token*/,
	                 const Json::exception &error) override
	{
		// The error lies after the last good token and at most one separator.
		skip(fillerLength(rest(), ""));
		const Position separator = position_;
		const bool afterComma = rest().starts_with(',');
		if (afterComma || rest().starts_with(':')) {
			skip(1);
			skip(fillerLength(rest(), ""));
		}

		if (afterComma && (rest().starts_with('}') || rest().starts_with(']')))
			failAt(separator, "trailing comma; remove it");
		failAt(position_, causeOf(error));
	}

private:
	struct Container {
		Node *node;
		std::set<std::string> keys;
	};

	size_t parsed() const { return static_cast<size_t>(reached_ - text_.data()); }
	std::string_view rest() const { return text_.substr(consumed_); }

	void skip(size_t length)
	{
		position_.advance(rest().substr(0, length));
		consumed_ += length;
	}

	/// Moves past the token that the parser has just reported, and returns where it started.
	Position takeToken(bool isNumber)
	{
		skip(fillerLength(rest(), ",:"));
		const Position start = position_;
		// The parser reads one character past a number.
		skip(isNumber ? std::min(rest().find_first_not_of("+-.0123456789eE"), rest().size())
		              : parsed() - consumed_);
		return start;
	}

	std::string causeOf(const Json::exception &error) const
	{
		constexpr int numberOverflow = 406;

		const std::string_view read =
		    rest().substr(0, std::max(parsed(), consumed_) - consumed_ + 3);
		for (const char *curly : {"\u201c", "\u201d", "\u201e", "\u2018", "\u2019"}) {
			if (read.find(curly) != std::string_view::npos)
				return "curly quotes; use straight ones (\")";
		}
		if (rest().starts_with("\u00a0"))
			return "a non-breaking space; use a plain one";
		if (rest().starts_with('\''))
			return "single quotes; use double ones (\")";
		if (error.id == numberOverflow)
			return fmt::format("the number for {} is too large", quote(key_));
		if (rest().empty())
			return values_ ? "the file ends too early; a closing bracket is missing"
			               : "the file is empty";

		// Cut CAUSE out of "[json.exception...] parse error at ... - CAUSE; last read: ...".
		std::string_view cause = error.what();
		if (const size_t dash = cause.find(" - "); dash != std::string_view::npos)
			cause.remove_prefix(dash + 3);
		return fmt::format("not valid JSON at {}: {}",
		                   quote(rest().substr(0, rest().find_first_of("\r\n"))),
		                   cause.substr(0, cause.find("; last read")));
	}

	[[noreturn]] void failAt(Position position, std::string_view cause) const
	{
		fail("{}:{}:{}: {}", *file_, position.line, position.column, cause);
	}

	bool add(Node::Type type, double number = 0, const std::string &text = {})
	{
		Node node;
		node.type = type;
		node.number = number;
		node.text = text;
		node.file = file_;
		node.position = takeToken(type == Node::Type::Number);
		if (++values_ > maxValues)
			failAt(node.position,
			       fmt::format("more than {} values, which is the limit", maxValues));

		if (open_.empty()) {
			root_ = std::move(node);
			return true;
		}

		Node &parent = *open_.back().node;
		if (parent.type == Node::Type::Object) {
			node.key = key_;
			node.position = keyPosition_;
			const bool plain = key_.size() <= 32 && isPrintable(key_);
			node.path = parent.path + (parent.path.empty() ? "" : ".") + (plain ? key_ : "...");
		} else {
			node.path = fmt::format("{}[{}]", parent.path, parent.children.size());
		}
		parent.children.push_back(std::move(node));
		return true;
	}

	bool open(Node::Type type)
	{
		add(type);
		Node *node = open_.empty() ? &root_ : &open_.back().node->children.back();
		if (open_.size() == maxNesting)
			failAt(node->position,
			       fmt::format("nested more than {} deep, which is the limit", maxNesting));
		open_.push_back({node, {}});
		return true;
	}

	bool close()
	{
		takeToken(false);
		open_.pop_back();
		return true;
	}

	std::string_view text_;
	std::shared_ptr<const std::string> file_;
	const char *reached_ = text_.data();
	size_t consumed_ = 0;
	Position position_;

	Node root_;
	std::vector<Container> open_;
	std::string key_;
	Position keyPosition_;
	size_t values_ = 0;
};

[[noreturn]] void failTooLarge(const std::string &file)
{
	fail("{}: larger than {} MiB, which is the limit", file, maxFileSize >> 20);
}

} // namespace

const Node *Node::find(std::string_view name) const
{
	for (const Node &child : children) {
		if (child.key == name)
			return &child;
	}
	return nullptr;
}

std::string Node::place() const
{
	return fmt::format("{}:{}:{}{}{}", *file, position.line, position.column,
	                   path.empty() ? "" : ": ", path);
}

Node parseDocument(std::string_view bytes, const std::string &file)
{
	if (bytes.size() > maxFileSize)
		failTooLarge(file);
	const std::string text = decodeText(bytes, file);
	return TreeBuilder(text, file).build();
}

std::string readDocument(const std::filesystem::path &path)
{
	try {
		return readFile(path, maxFileSize);
	} catch (const std::system_error &error) {
		if (error.code().value() == EFBIG)
			failTooLarge(path);
		fail("{}: cannot read it: {}", path.string(), error.code().message());
	}
}

} // namespace ledpulse::json
