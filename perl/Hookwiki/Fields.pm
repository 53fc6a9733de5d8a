# Stands for the CGI and CGI::Session objects that the hooks about editing get. It can only be read.
package Hookwiki::Fields;

use strict;
use warnings;

# Returns an object for hookwiki's copy of a request or a session, and any other value as it is.
sub wrap {
	my ($value) = @_;
	return $value unless ref $value eq 'HASH';
	return bless { %{ $value->{_DATA} } } if $value->{_DATA};
	return bless { map { $_ => $value->{param}{$_}[0] } keys %{ $value->{param} } } if $value->{param};
	return $value;
}

sub param {
	my ($self, $name) = @_;
	return defined $name ? $self->{$name} : sort keys %$self;
}

sub remote_addr { return $_[0]{_SESSION_REMOTE_ADDR} }

1;
