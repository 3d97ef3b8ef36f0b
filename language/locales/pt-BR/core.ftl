error-suspended = Esta conta está suspensa. Peça a reativação a quem a fornece.
error-too-many =
    { $count ->
        [1] Muitas solicitações. Tente de novo em { $count } segundo.
       *[other] Muitas solicitações. Tente de novo em { $count } segundos.
    }
error-internal = Algo deu errado no servidor.
price-every-day =
    { $count ->
        [1] por dia
       *[other] a cada { $count } dias
    }
price-every-week =
    { $count ->
        [1] por semana
       *[other] a cada { $count } semanas
    }
price-every-month =
    { $count ->
        [1] por mês
       *[other] a cada { $count } meses
    }
price-every-year =
    { $count ->
        [1] por ano
       *[other] a cada { $count } anos
    }
greeting-with-modules =
    { $count ->
        [1] Olá! Esta é a conta **{ $account }**. Você tem 1 módulo para conectar: { $modules }. Posso acompanhar você passo a passo e verificar com o provedor se funciona mesmo.
       *[other] Olá! Esta é a conta **{ $account }**. Você tem { $count } módulos para conectar: { $modules }. Posso acompanhar você passo a passo e verificar com cada provedor se funciona mesmo.
    }
greeting-with-many-modules = Olá! Esta é a conta **{ $account }**. Você tem { $count } módulos para conectar, mas talvez só precise de alguns, então vou perguntar quais você usa. Posso acompanhar você passo a passo e verificar com cada provedor se funciona mesmo.
live-so-far =
    { $count ->
        [1] Até agora, { $count } de { $total } está ativo.
       *[other] Até agora, { $count } de { $total } estão ativos.
    }
them = a pessoa
create-a-new-account =
    { $tier ->
        [agency] Criar uma nova agência
       *[subaccount] Criar um novo cliente
    }
delete-this-account =
    { $tier ->
        [agency] Excluir esta agência
       *[subaccount] Excluir este cliente
    }
change-modules-of-account =
    { $tier ->
        [agency] Alterar os módulos desta agência
       *[subaccount] Alterar os módulos deste cliente
    }
change-plan-of-account =
    { $tier ->
        [agency] Alterar o plano desta agência
       *[subaccount] Alterar o plano deste cliente
    }
appointment-was-cancelled = O agendamento de { $when } foi cancelado. { $reminder }
appointment-was-confirmed = O agendamento de { $when } foi confirmado. { $reminder }
none-in-brackets = (nenhum)
help-common-words = como que qual quais quando onde quem por porque para o a os as um uma de do da dos das em no na com e é eu me meu minha meus minhas nosso nossa se isso este esta posso faço
help-words-of-need = precis esperando aguard urgent atenção pendent pendênc
platform = Plataforma
agency = Agência
client = Cliente
only-a-person-can-do = Só uma pessoa pode fazer isso, na própria página.
use-1-to-characters = Use de 1 a { $most } caracteres.
this-key-was-already-used = Esta chave já foi usada em outra solicitação.
this-request-is-still-running = Esta solicitação ainda está em andamento ou foi interrompida depois de chegar ao provedor. Como não se sabe o resultado, ela não foi repetida.
the-input-holds-a-nul = Os dados têm um caractere NUL (\u0000), que não pode ser guardado.
this-is-required = Este campo é obrigatório.
there-is-no-such-field-expected = Este campo não existe. Os aceitos são: { $known }.
there-is-no-such-field = Este campo não existe. Aqui não vai nenhum.
expected-expected = O esperado era { $expected }.
this-value-cannot-be-read = Não foi possível ler este valor.
a-list = uma lista
an-object = um objeto
a-whole-number = um número inteiro
part-of-this-was-hidden = Uma parte disto foi ocultada no chat por parecer um dado secreto, então nada foi salvo. Digite o valor inteiro na página ou no cartão correspondente.
something-else = outra coisa
you-were-given-some-clients = Você tem acesso a alguns clientes, mas não à caixa de entrada da agência. Entre em um cliente primeiro.
this-link-or-token-is-not-meant = Este link ou token não serve para isso.
only-can-do-this = Só { $who } pode fazer isso.
ways-to-sign-in-cannot = Não é possível criar ou alterar formas de acesso enquanto você age como outra pessoa.
module = Módulo
conversation = Conversa
yes = Sim
no = Não
this-form-was-sent-before = Este formulário já tinha sido enviado, então nada foi repetido. Confira o resultado antes de recomeçar.
this-token-or-sign-in-is-unknown = Este token ou login é desconhecido, expirou ou foi revogado.
someone-with-a-link-from = Alguém com um link de { $maker }
this-link-or-token-cannot = Este link ou token não vale para outra conta.
this-persons-account-is-suspended = A conta desta pessoa está suspensa. Reative-a primeiro.
a-platform-admin-acting-as = { $actor }, da administração da plataforma, agindo como você
ended-by-itself-at = Terminou automaticamente em { $when }
ended-with-the-sign-in-behind = Terminou junto com a sessão de origem
sign-in-or-reset-your-password = { $taken } Entre ou redefina sua senha.
choose-a-password-that-you = Escolha uma senha que você ainda não usou aqui.
that-is-not-the-password = Essa não é a senha com que você tinha entrado quando pediu este link.
none-of-your-other-accounts = Nenhuma das suas outras contas aqui tem essa senha.
enter-a-fresh-code-for-each = Digite um código novo para cada login que tenha verificação em duas etapas, separados por vírgulas.
this-link-has-expired-was = Este link expirou, foi revogado ou já foi usado. Se você já o usou, faça login; se não, peça um novo.
use-to-characters = Use de { $shortest } a { $longest } caracteres.
you-use-this-sign-in-for-other = Você também usa este login em outras contas. Para alterá-lo, entre com sua senha em { $url }.
someone-with-this-email-address = Já existe um usuário com este e-mail nesta conta.
that-email-address-and-password = O e-mail e a senha não conferem.
two-step-sign-in-is-already = A verificação em duas etapas já está ativada. Desative-a primeiro para usar outro aplicativo.
no-authenticator-app-is-being = Nenhum aplicativo autenticador está sendo configurado.
two-step-sign-in-is-off = A verificação em duas etapas está desativada.
that-code-was-already-used = Esse código já foi usado. Espere o próximo.
that-code-is-not-right = Esse código não está certo. Use o que o aplicativo mostra agora.
that-code-is-not-right-or-recover = Esse código não está certo. Use o que o aplicativo mostra agora, ou um código de recuperação ainda não usado.
use-a-number-from-1 = Use um número de 1 a { $most }.
pass-the-nextcursor-of-an-earlier = Passe o nextCursor de uma página anterior, sem alterações.
until-its-first-payment-this-account = Até o primeiro pagamento, esta conta não pode { $what }. Quem a fornece pode liberar antes.
have-more-than-clients = ter mais de { $trial_clients } clientes
import-a-file-phrase = importar arquivos
platform-admin = Administrador da plataforma
agency-admin = Administrador da agência
agency-member = Membro da agência
admin = Administrador
member = Membro
a-member = um membro
an-admin = um administrador
an-agency-or-platform-admin = um administrador da agência ou da plataforma
a-platform-admin = um administrador da plataforma
is-a-formulas-error-correct = { $cell } é um erro de fórmula. Corrija a fórmula ou limpe a célula.
the-spreadsheet-turned-this-number = A planilha transformou este número em { $cell } e perdeu dígitos. Formate a coluna como texto e digite de novo.
part-of-this-shows-as = Uma parte aparece como { $garbled }, porque o arquivo mistura codificações ou foi lido na errada. Escolha a codificação ou digite de novo.
is-binary-and-no-spreadsheet = é binário (.{ $extension }), não uma planilha
is-binary-or-utf-16 = é binário ou UTF-16, ou tem um caractere de controle na linha { $at }
mixes-encodings-or-is-damaged = mistura codificações ou está danificado: a linha { $line } não é { $encoding }
this-file-choose-its-encoding = Este arquivo { $what }. Escolha a codificação ou salve como .xlsx ou CSV UTF-8.
the-file-is-not-utf = O arquivo não é UTF-8. Lido como { $encoding }, ele traz: { $shown }. Se estiver errado, o que pode acontecer com arquivos de Mac, escolha outra codificação.
send-the-file-in-base64 = Envie o arquivo em base64.
this-file-is-damaged-save = Este arquivo está danificado. Salve de novo como .xlsx ou CSV UTF-8.
this-is-an-old-excel = Este é um arquivo antigo do Excel (.xls) ou tem senha. Salve como .xlsx ou CSV UTF-8.
that-encoding-is-not-known = Codificação desconhecida. Use um nome como windows-1252.
no-sheet-has-that-name = Nenhuma aba tem esse nome. Escolha entre { $sheets }.
this-file-is-empty = Este arquivo está vazio.
only-the-sheet-is-read = Só a aba “{ $name }” é lida, e não { $others }.
row-row-column = Linha { $row }, { $column }
row-row = Linha { $row }
this-file-is-larger-than = Este arquivo tem mais de { $most } MiB. Divida-o.
this-row-has-more-than = Esta linha tem mais de { $most } células.
a-quote-opens-a-cell = Uma célula aqui abre aspas (") e não as fecha no final. Feche as aspas e duplique as que estiverem dentro da célula.
one-of-these-is-no-column = Uma destas não é coluna do arquivo. Indique cada uma pelo título ou como “Coluna C”.
two-columns-share-one-of-these = Duas colunas têm o mesmo título. Indique cada uma pela letra, como “Coluna C”.
this-file-has-no-contacts = Este arquivo não tem contatos.
this-file-has-more-than = Este arquivo tem mais de { $most_rows } linhas. Divida-o.
like-count-more = , assim como mais { $count },
row-has-fewer-cells-than = A linha { $first }{ $others } tem menos células que o cabeçalho. As últimas colunas contam como vazias.
this-file-has-a-header = Este arquivo tem cabeçalho, mas nenhuma linha abaixo dele.
has-values-and-no-heading = { $heading } tem valores, mas não tem título. Confira como ela é lida.
row-is-empty-so-it-cannot = A linha { $row } está vazia, então não pode ser o cabeçalho.
no-header-row-was-found = Não foi encontrado um cabeçalho com { $words }. Diga o que é cada coluna.
row-is-taken-for-the-header = A linha { $number } foi considerada o cabeçalho e não é importada.
the-header-is-row-what = O cabeçalho é a linha { $number }. O que está acima é ignorado.
keep-to-columns-not = Use no máximo { $most_columns } colunas, não { $count }.
column-letter = Coluna { $letter }
this-row-has-another-separator = Esta linha usa um separador diferente do cabeçalho ou está toda em uma célula.
this-row-has-more-cells = Esta linha tem mais células que o cabeçalho. Ponha entre aspas os valores que contêm o separador.
this-file-has-more-than-cards = Este arquivo tem mais de { $most } contatos. Divida-o.
a-card-in-this-file = Um contato deste arquivo está incompleto, sem END:VCARD. Exporte os contatos de novo.
this-workbook-holds-more-than = Esta planilha passa de { $most } MiB depois de descompactada. Salve só a aba necessária como CSV UTF-8 ou divida o arquivo.
this-file-is-a-zip = Este arquivo é um zip, uma planilha danificada ou de outro tipo (.ods, .numbers). Descompacte-o ou salve como .xlsx ou CSV UTF-8.
leave-out-control-characters = Tire os caracteres de controle.
fill-this-in = Preencha este campo.
use-at-most-characters-not = Use no máximo { $limit } caracteres, não { $length }.
enter-an-email-address-such = Digite um e-mail, como nome@example.com.
use-at-most-1000-characters = Use no máximo 1000 caracteres, não { $length }.
