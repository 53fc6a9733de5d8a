# The functions of built-in plugins that other plugins often call.
package Hookwiki::BuiltIn;

use strict;
use warnings;

use Hookwiki::Channel qw(call);
use List::Util qw(pairgrep pairmap);

my %DIRECTIVES = (
	'IkiWiki::preprocess_inline' => 'inline',
	'IkiWiki::Plugin::tag::preprocess_tag' => 'tag',
	map { ("IkiWiki::Plugin::${_}::preprocess" => $_) } qw(img map meta template toc),
);

sub write_parameter {
	my ($key, $value) = @_;
	return qq("""$key""") unless length $value;
	return "$key=<<HOOKWIKI\n$value\nHOOKWIKI" if $value =~ /"/;
	return qq($key="""$value""");
}

sub run_directive {
	my ($name, @params) = @_;
	my %params = @params;
	my @written = pairmap { write_parameter($a, $b) } pairgrep { $a !~ /^(?:page|destpage|preview)$/ } @params;
	return IkiWiki::preprocess($params{page}, $params{destpage}, "[[!$name @written]]");
}

for my $function (keys %DIRECTIVES) {
	no strict 'refs';
	*$function = sub { run_directive($DIRECTIVES{$function}, @_) };
}

sub IkiWiki::Plugin::mdwn::htmlize {
	my %params = @_;
	return IkiWiki::htmlize($params{page}, $params{page}, 'mdwn', "$params{content}\n");
}

sub IkiWiki::Plugin::field::field_get_value {
	my ($key, $page) = @_;
	my $values = call('getfield', $page, $key);
	return @$values > 1 ? $values : $values->[0];
}

# Gives each variable that has no value yet the parameter of its name, or else the page's field.
sub IkiWiki::Plugin::field::field_set_template_values {
	my ($template, $page, %params) = @_;
	my %fields = @{ call('getfields', $page) };
	my %values = (
		(pairmap { $a => "@$b", "${a}_loop" => [ map { +{ $a => $_ } } @$b ] } %fields),
		(pairgrep { defined $b && !ref $b } %params),
	);
	my @unset = grep { $template->query(name => $_) && !$template->param($_) } sort keys %values;
	$template->param(%values{@unset}) if @unset;
	return;
}

1;
